import type { Observable } from 'rxjs';
import { afterSpec } from './after-spec';

/** Subscribes until `stop` or the end of the spec, and keeps what arrives. */
export function record<T>(source: Observable<T>) {
  const recording = {
    values: [] as T[],
    error: undefined as any,
    isComplete: false,
    get last() {
      return this.values.at(-1)!;
    },
    stop: () => subscription.unsubscribe(),
  };
  const subscription = source.subscribe({
    next: (value) => recording.values.push(value),
    error: (error) => (recording.error = error),
    complete: () => (recording.isComplete = true),
  });
  afterSpec(recording.stop);
  return recording;
}

/** A promise's outcome, readable without waiting for it. */
export function track<T>(promise: Promise<T>) {
  const outcome: { isSettled: boolean; value?: T; error?: any } = { isSettled: false };
  promise.then(
    (value) => Object.assign(outcome, { isSettled: true, value }),
    (error) => Object.assign(outcome, { isSettled: true, error }),
  );
  return outcome;
}
