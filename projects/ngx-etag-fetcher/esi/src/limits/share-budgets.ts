import type { ɵEngine, ɵTabBus } from 'ngx-etag-fetcher';
import type { Answer } from './answer';
import type { Call, Flight, Snapshot } from './budgets';
import type { RateLimiter } from './rate-limiter';

/** Times are on the sender's clock. A tab that was frozen reads its messages long after `at`. */
type Message = { at: number } & (
  | { type: 'opened' }
  | { type: 'known'; snapshot: Snapshot }
  | { type: 'sent'; id: number; call: Call }
  | { type: 'ended'; id: number; call: Call; sentAt: number; answer: Answer }
);

/** A request whose tab has said no more for this long went down with it. */
const LOST_AFTER = 35_000;

/** Keeps one reckoning across tabs: each counts the others' requests and answers as its own. */
export function shareBudgets(
  engine: ɵEngine,
  tabs: ɵTabBus,
  limiter: RateLimiter,
  baseUrl: string,
): void {
  const { budgets } = limiter;
  // The number is the messages' format.
  const topic = `esi-budgets 1 ${baseUrl}`;
  const post = (message: Message): void => tabs.post(topic, message);
  const ids = new WeakMap<Flight, number>();
  const foreign = new Map<number, { flight: Flight; cancelTimer: () => void }>();

  const land = (id: number, flight: Flight, answer: Answer, at: number): void => {
    foreign.get(id)?.cancelTimer();
    foreign.delete(id);
    budgets.end(flight, answer, at);
    limiter.review();
  };

  const receive = (message: Message): void => {
    const now = engine.now();
    const at = Math.min(message.at, now);
    const shift = at - message.at;
    if (message.type === 'opened') {
      post({ type: 'known', at: now, snapshot: budgets.snapshot(now) });
    } else if (message.type === 'known') {
      budgets.merge(message.snapshot, shift);
      limiter.review();
    } else if (message.type === 'sent') {
      const { id } = message;
      const flight = budgets.start(message.call, at);
      const lose = (): void => land(id, flight, {}, engine.now());
      foreign.set(id, { flight, cancelTimer: engine.scheduler.after(LOST_AFTER, lose) });
      limiter.review(flight.budget);
    } else if (message.type === 'ended') {
      const { id, call, sentAt, answer } = message;
      land(id, foreign.get(id)?.flight ?? budgets.start(call, sentAt + shift), answer, at);
    }
  };

  engine.scope.add(tabs.listen(topic, (message) => receive(message as Message)));
  engine.scope.add(() => foreign.forEach(({ cancelTimer }) => cancelTimer()));
  engine.scope.add(
    limiter.flights$.subscribe(({ flight, answer }) => {
      const { call, sentAt } = flight;
      const id = ids.get(flight) ?? engine.environment.random();
      const at = engine.now();
      ids.set(flight, id);
      post(
        answer ? { type: 'ended', at, id, call, sentAt, answer } : { type: 'sent', at, id, call },
      );
    }),
  );
  post({ type: 'opened', at: engine.now() });
}
