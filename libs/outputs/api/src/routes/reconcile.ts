import { reconcile } from '@trueup/reconciliation';
import { audit } from '@trueup/store';
import type { FastifyRequest } from 'fastify';
import { chosenDays } from '@trueup/reports';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { actorOf } from '../guard/guard-routes';
import { oneAtATime } from '../one-at-a-time';
import { Refusal } from '../problems';
import { repairedRun, run } from '../shapes/reconciliation';
import { by, day } from '../shapes/values';

const days = z.strictObject({
  from: day.optional().describe('By default, the days that the schedule checks'),
  to: day.optional().describe('By default, today'),
  all: z.boolean().optional().describe('Every day'),
  by,
});

export function reconcileRoutes(app: App, { acting, signal }: Backend): void {
  const { config, ledger } = acting;
  const alone = oneAtATime('reconciliation');

  function check(
    request: FastifyRequest,
    { all, by, ...asked }: z.infer<typeof days>,
    repair?: { isDryRun: boolean },
  ) {
    if (all && (asked.from ?? asked.to)) throw new Refusal(400, 'Give `all` or days, not both.');
    const range = all ? null : chosenDays(asked, config);
    if (!acting.hasSource)
      throw new Refusal(409, 'There is no source to compare with. Set TRUEUP_SOURCE_URL.');
    return alone(async () => {
      const requestedBy = actorOf(request, by);
      const details = { ...range, address: request.ip, repair: repair && !repair.isDryRun };
      await audit(ledger, { actor: requestedBy, action: 'reconcile', details });
      return reconcile(acting, {
        range,
        requestedBy,
        signal,
        catchUpMs: config.reconcile.catch_up_timeout,
        repair: repair && { ...repair, maxFindings: Infinity },
      });
    });
  }

  app.post(
    '/reconciliation/runs',
    {
      schema: {
        summary: 'Reconcile now, and answer when the run has ended',
        body: days,
        response: { 200: run },
      },
    },
    (request) => check(request, request.body),
  );

  app.post(
    '/reconciliation/repairs',
    {
      schema: {
        summary: 'Fix what differs and answer with the re-check, or preview that',
        body: days.extend({ dry_run: z.boolean().describe('True changes nothing') }),
        response: { 200: repairedRun },
      },
    },
    (request) => check(request, request.body, { isDryRun: request.body.dry_run }),
  );
}
