import { addDays } from '@trueup/calendar';
import { latestRuns } from '@trueup/reconciliation';
import { chosenDays } from '@trueup/reports';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { readCheckedDays } from '../ledger/checked-days';
import { readRunSummaries, readStanding } from '../ledger/standing';
import { pageOf, readCursor } from '../paging';
import { Refusal } from '../problems';
import {
  calendar,
  checkedDay,
  findingPage,
  run,
  runPage,
  runStatus,
  standing,
} from '../shapes/reconciliation';
import { day, id, paging } from '../shapes/values';

const MAX_CALENDAR_DAYS = 400;

export function reconciliationRoutes(app: App, { reading }: Backend): void {
  const { ledger, config } = reading;

  async function readRun(id: string) {
    const [found] = await latestRuns(ledger, 1, 'id = $1', [id]);
    if (!found) throw new Refusal(404, `There is no run ${id}.`);
    return found;
  }

  app.get(
    '/reconciliation/standing',
    {
      schema: {
        summary: 'Whether the books are right: the latest run, and every breach that is still open',
        response: { 200: standing },
      },
    },
    () => readStanding(ledger),
  );

  app.get(
    '/reconciliation/runs',
    {
      schema: {
        summary: 'Reconciliation runs',
        querystring: z.strictObject({ status: runStatus.optional(), ...paging }),
        response: { 200: runPage },
      },
    },
    async ({ query: { status, after, limit } }) => {
      const found = await readRunSummaries(ledger, limit + 1, status, readCursor(after, id));
      const { rows, next } = pageOf(found, limit, (last) => last.id);
      return { runs: rows, next };
    },
  );

  app.get(
    '/reconciliation/runs/:id',
    {
      schema: {
        summary: 'One run, as `trueup reconcile --json` prints it',
        params: z.object({ id }),
        response: { 200: run },
      },
    },
    ({ params }) => readRun(params.id),
  );

  app.get(
    '/reconciliation/runs/:id/findings',
    {
      schema: {
        summary: "A run's findings, largest first",
        params: z.object({ id }),
        querystring: z.strictObject(paging),
        response: { 200: findingPage },
      },
    },
    async ({ params, query: { after, limit } }) => {
      // A run never changes, so a finding's rank is its key.
      const start = readCursor(after, z.int().min(0)) ?? 0;
      const { findings, finding_count } = await readRun(params.id);
      const { rows, next } = pageOf(findings.slice(start), limit, () => start + limit);
      return { findings: rows, finding_count, next };
    },
  );

  app.get(
    '/reconciliation/days',
    {
      schema: {
        summary: "A calendar of each day's latest status",
        querystring: z.strictObject({ from: day.optional(), to: day.optional() }),
        response: { 200: calendar },
      },
    },
    async ({ query }) => {
      const range = chosenDays(query, config);
      if (addDays(range.from, MAX_CALENDAR_DAYS) <= range.to)
        throw new Refusal(400, `Ask for at most ${MAX_CALENDAR_DAYS} days at a time.`);
      const days = await readCheckedDays(reading, range);
      return {
        days: days.map(({ day, status, run, checked_at, finding_count }) => ({
          day,
          status,
          run,
          checked_at,
          finding_count,
        })),
      };
    },
  );

  app.get(
    '/reconciliation/days/:day',
    {
      schema: {
        summary: "One day's totals and differing rows, from the latest run over it",
        params: z.object({ day }),
        response: { 200: checkedDay },
      },
    },
    async ({ params }) => {
      const [checked] = await readCheckedDays(reading, { from: params.day, to: params.day });
      return checked;
    },
  );
}
