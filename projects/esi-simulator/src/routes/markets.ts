import { Refusal } from '../core/messages';
import { between, noise, pick } from '../core/random';
import type { Content, RouteContext } from '../core/route';
import { integerParameter, pathId } from './parameters';
import {
  basePrice,
  FIRST_STATION_ID,
  FIRST_SYSTEM_ID,
  FIRST_TYPE_ID,
  money,
  range,
  timestamp,
  TYPE_COUNT,
} from './world';
import { xPagesContent } from './x-pages';

const ORDER_PAGES = 100;
const HISTORY_DAYS = 365;
const MINUTES_PER_DAY = 1440;
// Each price and order moves once in this many generations, so most rows outlast a turnover.
const GENERATIONS_PER_MOVE = 10;

function moves(serial: number, generation: number): number {
  return Math.floor((generation + (serial % GENERATIONS_PER_MOVE)) / GENERATIONS_PER_MOVE);
}

export function prices({ seed, data }: RouteContext): unknown {
  return range(FIRST_TYPE_ID, data.rows ?? TYPE_COUNT).map((typeId) => {
    const base = basePrice(seed, typeId);
    const drift = 0.9 + 0.2 * noise(seed, typeId, moves(typeId, data.generation));
    return { adjusted_price: money(base), average_price: money(base * drift), type_id: typeId };
  });
}

export function history({ request, seed, data }: RouteContext): unknown {
  const typeId = integerParameter(request, 'type_id');
  if (typeId === undefined) throw new Refusal(400, 'type_id is required');
  const region = pathId(request);
  const days = data.rows ?? HISTORY_DAYS;

  return range(data.generation - days, days).map((day) => {
    const keys = [seed, region, typeId, day];
    const trend = 1 + 0.15 * Math.sin(day / 30 + typeId) + 0.04 * noise(...keys);
    const average = basePrice(seed, typeId) * trend;
    return {
      average: money(average),
      date: timestamp(day * MINUTES_PER_DAY).slice(0, 10),
      highest: money(average * (1 + 0.05 * noise(...keys, 1))),
      lowest: money(average * (1 - 0.05 * noise(...keys, 2))),
      order_count: between(20, 900, ...keys, 3),
      volume: between(1000, 90_000, ...keys, 4),
    };
  });
}

export function orders(context: RouteContext): Content {
  const { request, seed, data, settings } = context;
  const side = request.url.searchParams.get('order_type') ?? 'all';
  if (!['all', 'buy', 'sell'].includes(side)) {
    throw new Refusal(400, 'order_type must be all, buy or sell');
  }
  const wantedType = integerParameter(request, 'type_id');
  const book = between(0, 2 ** 30, seed, pathId(request));

  const typeOf = (serial: number): number => FIRST_TYPE_ID + (serial % TYPE_COUNT);
  const isBuy = (serial: number): boolean => noise(book, serial) < 0.4;
  const isWanted = (serial: number): boolean =>
    (wantedType === undefined || typeOf(serial) === wantedType) &&
    (side === 'all' || isBuy(serial) === (side === 'buy'));

  return xPagesContent(context, {
    defaultRows: (pageSize) => (settings.orderPages ?? ORDER_PAGES) * pageSize,
    filter: side === 'all' && wantedType === undefined ? undefined : isWanted,
    row(serial, edits) {
      const margin = 0.01 + 0.2 * noise(book, serial, moves(serial, data.generation), 1);
      const price = basePrice(seed, typeOf(serial)) * (isBuy(serial) ? 1 - margin : 1 + margin);
      const place = between(0, 39, book, serial, 2);
      const volume = between(1, 5000, book, serial, 3);
      return {
        duration: pick([7, 30, 90], book, serial, 4),
        is_buy_order: isBuy(serial),
        issued: timestamp(Math.floor(serial / 10)),
        location_id: FIRST_STATION_ID + place,
        min_volume: 1,
        order_id: 6_000_000_000 + serial,
        price: money(money(price) + edits / 100),
        range: isBuy(serial) ? pick(['station', 'region', '5'], book, serial, 5) : 'region',
        system_id: FIRST_SYSTEM_ID + place,
        type_id: typeOf(serial),
        volume_remain: between(1, volume, book, serial, 6),
        volume_total: volume,
      };
    },
  });
}
