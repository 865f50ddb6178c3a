import { Refusal } from '../core/messages';
import { between } from '../core/random';
import type { RouteContext } from '../core/route';
import { integerParameter } from './parameters';
import { inventedName, range, timestamp } from './world';

/** A job, and the position of its last change among all changes. Cursors wrap such a position. */
interface Version {
  job: number;
  position: number;
}

const INITIAL_JOBS = 45;

export function freelanceJobs(context: RouteContext): unknown {
  const page = selectPage(context, latestVersions(context));
  const oldest = page[0];
  const newest = page.at(-1);
  return {
    cursor: oldest && newest && { before: toToken(oldest), after: toToken(newest) },
    freelance_jobs: page.map((version) => describeJob(context.seed, version)),
  };
}

/** Oldest change first. Each generation updates one job and adds another. */
function latestVersions({ seed, data }: RouteContext): Version[] {
  let jobCount = data.rows ?? INITIAL_JOBS;
  const changes = range(0, jobCount);
  for (let generation = 0; generation < data.generation; generation++) {
    if (jobCount > 0) changes.push(between(0, jobCount - 1, seed, generation));
    changes.push(jobCount++);
  }
  const lastChange = new Map(changes.map((job, position) => [job, position]));
  return changes
    .map((job, position) => ({ job, position }))
    .filter(({ job, position }) => lastChange.get(job) === position);
}

function selectPage({ request }: RouteContext, versions: Version[]): Version[] {
  const limit = integerParameter(request, 'limit') ?? 10;
  if (limit < 10 || limit > 100) throw new Refusal(400, 'limit must be from 10 to 100');
  const before = request.url.searchParams.get('before');
  const after = request.url.searchParams.get('after');
  if (before !== null && after !== null) throw new Refusal(400, 'Give before or after, not both');

  const token = before ?? after;
  if (token === null) return versions.slice(-limit);
  const from = fromToken(token);
  // Some pages come short, since a client must not take that for the end.
  const size = from % 3 === 1 ? limit - 3 : limit;
  return after === null
    ? versions.filter(({ position }) => position < from).slice(-size)
    : versions.filter(({ position }) => position > from).slice(0, size);
}

function toToken({ position }: Version): string {
  return `c.${position.toString(36)}`;
}

function fromToken(token: string): number {
  if (!/^c\.[0-9a-z]+$/.test(token)) throw new Refusal(400, 'Unknown cursor');
  return parseInt(token.slice(2), 36);
}

function describeJob(seed: number, { job, position }: Version): unknown {
  const desired = between(100, 1000, seed, job);
  const current = between(0, desired - 1, seed, job, position);
  return {
    id: `00000000-0000-4000-8000-${job.toString(16).padStart(12, '0')}`,
    last_modified: timestamp(position),
    name: `Haul ore to ${inventedName(seed, job)}`,
    progress: { current, desired },
    reward: { initial: desired * 1000, remaining: (desired - current) * 1000 },
    state: 'Active',
  };
}
