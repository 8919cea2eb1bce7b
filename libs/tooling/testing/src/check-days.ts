import type { Context } from '@trueup/host';
import { reconcile, type Reconciliation } from '@trueup/reconciliation';

type Request = Parameters<typeof reconcile>[1];

export const REPAIR = { repair: { isDryRun: false, maxFindings: Infinity } };

/** A reconciliation in this process: of one day, of a first and a last, or of 'all'. */
export function checkDays(
  context: Context,
  days: string | [string, string],
  request: Partial<Request> = {},
): Promise<Reconciliation> {
  const [from, to] = typeof days === 'string' ? [days, days] : days;
  const range = days === 'all' ? null : { from, to };
  return reconcile(context, { range, requestedBy: 'tess', catchUpMs: 180_000, ...request });
}

/** Each finding as "kind key", sorted. */
export const named = ({ findings }: Reconciliation): string[] =>
  findings.map(({ kind, source_key }) => `${kind} ${source_key}`).sort();
