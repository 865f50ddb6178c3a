import { Refusal } from '../core/messages';
import { templateMatcher } from '../core/path-pattern';
import { between, pick } from '../core/random';
import type { Content, Route, RouteContext } from '../core/route';
import { parseIds, pathId, requestedPage } from './parameters';
import { FIRST_CHARACTER_ID } from './world';

const TEMPLATE = '/characters/{character_id}/contacts';

/** A list that writes change. Each simulator needs routes of its own, since they hold it. */
export function contactRoutes(): Route[] {
  const standingsByOwner = new Map<number, Map<number, number>>();

  const standingsOf = ({ request, seed }: RouteContext): Map<number, number> => {
    const owner = pathId(request);
    const standings =
      standingsByOwner.get(owner) ??
      new Map(
        [10, 70, 130].map((first) => [
          FIRST_CHARACTER_ID + between(first, first + 59, seed, owner, first),
          pick([-5, 5, 10], seed, owner, first),
        ]),
      );
    standingsByOwner.set(owner, standings);
    return standings;
  };

  const list = (context: RouteContext): Content => {
    requestedPage(context.request, 1);
    const rows = [...standingsOf(context)].map(([contact_id, standing]) => ({
      contact_id,
      contact_type: 'character',
      standing,
    }));
    return { headers: { 'x-pages': '1' }, render: () => JSON.stringify(rows) };
  };

  const add = (context: RouteContext): Content => {
    const { url, body } = context.request;
    const standing = Number(url.searchParams.get('standing') ?? NaN);
    if (!(Math.abs(standing) <= 10)) throw new Refusal(400, 'standing must be from -10 to 10');
    const ids = parseIds(body, 100);
    for (const id of ids) standingsOf(context).set(id, standing);
    return { status: 201, render: () => JSON.stringify(ids) };
  };

  const remove = (context: RouteContext): Content => {
    const ids = parseIds(`[${context.request.url.searchParams.getAll('contact_ids')}]`, 20);
    for (const id of ids) standingsOf(context).delete(id);
    return { status: 204, render: () => '' };
  };

  const common = {
    template: TEMPLATE,
    matches: templateMatcher(TEMPLATE),
    windowSeconds: 300,
    private: true,
    bucket: { group: 'char-social', tokens: 600 },
  };
  const write = { ...common, scope: 'esi-characters.write_contacts.v1', changesPath: true };
  return [
    {
      ...common,
      method: 'GET',
      content: list,
      scope: 'esi-characters.read_contacts.v1',
      paged: true,
    },
    { ...write, method: 'POST', content: add },
    { ...write, method: 'DELETE', content: remove },
  ];
}
