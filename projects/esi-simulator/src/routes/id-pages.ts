import type { RouteContext } from '../core/route';
import { integerParameter } from './parameters';
import { range } from './world';

export interface IdList {
  parameter: string;
  direction: 'backwards' | 'forwards';
  /** Whether the answer holds the id that was asked for. */
  inclusive?: boolean;
  firstId: number;
  rows: number;
  pageSize: number;
}

const ROWS_REPLACED_PER_GENERATION = 2;

/** One page of ids from a list that gains new ids and drops its oldest in each generation. */
export function pageOfIds({ request, data, settings }: RouteContext, list: IdList): number[] {
  const lowest = list.firstId + data.generation * ROWS_REPLACED_PER_GENERATION;
  const highest = lowest + (data.rows ?? list.rows) - 1;
  const pageSize = settings.pageSize ?? list.pageSize;
  const from = integerParameter(request, list.parameter);
  const step = list.inclusive ? 0 : 1;

  if (list.direction === 'forwards') {
    const first = Math.max(lowest, (from ?? -Infinity) + step);
    return range(first, Math.min(pageSize, highest - first + 1));
  }
  const last = Math.min(highest, (from ?? Infinity) - step);
  const count = Math.min(pageSize, last - lowest + 1);
  return range(last - count + 1, count).reverse();
}
