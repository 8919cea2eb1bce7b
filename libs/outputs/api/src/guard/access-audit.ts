import { describeError } from '@trueup/errors';
import type { Queryable } from '@trueup/postgres';
import type { Logger } from '@trueup/process';
import { audit } from '@trueup/store';

export const ACCESS_SUMMARY_MS = 10 * 60_000;
const MAX_CALLERS = 100;
const MAX_SUBJECTS = 200;
const SUBJECT_CHARS = 200;

export interface Access {
  actor: string;
  address: string;
  /** The route's pattern and the answer's status. Never the URL, in which a token may stray. */
  request: string;
  /** Whose data was shown, such as "customer 17". */
  subject?: string;
}

interface Visit {
  actor: string;
  address: string;
  since: string;
  requests: Map<string, number>;
  subjects: Set<string>;
}

/** Writes a caller's first request to the audit log at once, and the later ones in summaries. */
export class AccessAudit {
  private visits = new Map<string, Visit>();

  constructor(
    private readonly ledger: Queryable,
    private readonly log: Logger,
  ) {}

  async record({ actor, address, request, subject }: Access): Promise<void> {
    const isCrowded = this.visits.size >= MAX_CALLERS && !this.visits.has(`${actor} ${address}`);
    const from = isCrowded ? 'others' : address;
    const known = this.visits.get(`${actor} ${from}`);
    const visit = known ?? newVisit(actor, from);
    this.visits.set(`${actor} ${from}`, visit);

    visit.requests.set(request, (visit.requests.get(request) ?? 0) + 1);
    if (subject !== undefined && visit.subjects.size < MAX_SUBJECTS)
      visit.subjects.add(subject.slice(0, SUBJECT_CHARS).toWellFormed());
    if (!known) await this.write(visit);
  }

  /** A caller who has been quiet since the last summary is forgotten. */
  async summarize(): Promise<void> {
    this.visits = new Map([...this.visits].filter(([, { requests }]) => requests.size > 0));
    for (const visit of this.visits.values()) await this.write(visit);
  }

  private async write(visit: Visit): Promise<void> {
    const { actor, address, since, requests, subjects } = visit;
    Object.assign(visit, newVisit(actor, address));
    const details = {
      address,
      since,
      requests: Object.fromEntries(requests),
      subjects: [...subjects],
    };
    await audit(this.ledger, { actor, action: 'api access', details }).catch((error: unknown) =>
      this.log.warn({ actor, ...details }, `Access is only logged: ${describeError(error)}`),
    );
  }
}

const newVisit = (actor: string, address: string): Visit => ({
  actor,
  address,
  since: new Date().toISOString(),
  requests: new Map(),
  subjects: new Set(),
});
