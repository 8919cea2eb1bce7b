import { describeAlerts } from '@trueup/alerts';
import { acceptIncident } from '@trueup/reconciliation';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { actorOf } from '../guard/guard-routes';
import { pageOf, readCursor } from '../paging';
import { Refusal } from '../problems';
import { alert, alertPage } from '../shapes/incidents';
import { by, id, note, paging } from '../shapes/values';

export function alertRoutes(app: App, { reading, acting }: Backend): void {
  const { alerts, outbox } = reading;

  async function readAlert(id: string) {
    const [found] = await describeAlerts(await alerts.find({ id }, 1), outbox);
    if (!found) throw new Refusal(404, `There is no alert ${id}.`);
    return found;
  }

  app.get(
    '/alerts',
    {
      schema: {
        summary: 'Incidents',
        querystring: z.strictObject({ state: z.enum(['open', 'all']).default('all'), ...paging }),
        response: { 200: alertPage },
      },
    },
    async ({ query: { state, after, limit } }) => {
      const filter = { isOpen: state === 'open', beforeId: readCursor(after, id) };
      const { rows, next } = pageOf(await alerts.find(filter, limit + 1), limit, (last) => last.id);
      return { alerts: await describeAlerts(rows, outbox), next };
    },
  );

  app.post(
    '/alerts/:id/accept',
    {
      schema: {
        summary: 'End an incident without fixing it. If the difference grows, a new alert is sent.',
        params: z.object({ id }),
        body: z.strictObject({ note, by }),
        response: { 200: alert },
      },
    },
    async (request) => {
      const { params, body } = request;
      const { state, cause } = await readAlert(params.id);
      if (state !== 'open') throw new Refusal(409, `Alert ${params.id} is already ${state}.`);
      await acceptIncident(acting, cause, { by: actorOf(request, body.by), note: body.note });
      return readAlert(params.id);
    },
  );
}
