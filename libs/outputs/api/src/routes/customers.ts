import { findLetterIds } from '@trueup/dead-letters';
import { parseMoment } from '@trueup/reports';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { readBalanceHistory, readBalances } from '../ledger/balances';
import { readStatement, statementPlace } from '../ledger/statement';
import { pageOf, readCursor } from '../paging';
import { Refusal } from '../problems';
import { balanceHistory, balancePage, customer, statement } from '../shapes/customers';
import { currency, isStorable, moment, name, paging } from '../shapes/values';

// In the query and not the path, where clients and proxies would rewrite ids such as ".." or "a//b".
const ofCustomer = z.strictObject({ id: name.describe("The customer's id") });
const filters = { currency: currency.optional(), at: moment.optional() };
const balancePlace = z.tuple([name.refine(isStorable), name.refine(isStorable)]);

export function customerRoutes(app: App, { reading: { ledger, config } }: Backend): void {
  function instantOf(at: string | undefined): string | undefined {
    if (at === undefined) return undefined;
    // An unescaped + in a URL arrives as a space.
    const instant = parseMoment(at.replace(/(:[\d.]+) (\d\d:?\d\d)$/, '$1+$2'), config.timezone);
    if (instant && parseMoment(instant, 'UTC')) return instant;
    throw new Refusal(400, 'at: must be a date or a time, such as 2026-03-01T09:30:00Z.');
  }

  async function requireCustomer(request: FastifyRequest, id: string): Promise<void> {
    const sql = 'SELECT FROM customer_balances WHERE customer_id = $1 LIMIT 1';
    if (!isStorable(id) || !(await ledger.query(sql, [id])).rowCount)
      throw new Refusal(404, 'The ledger has no customer with this id.');
    request.subject = `customer ${id}`;
  }

  app.get(
    '/balances',
    {
      schema: {
        summary: 'Balances by customer and currency, now or as of a moment',
        querystring: z.strictObject({
          search: name.optional().describe('Any part of the id, in any case'),
          customer: name.optional().describe('The whole id'),
          ...filters,
          ...paging,
        }),
        response: { 200: balancePage },
      },
    },
    async ({ query }) => {
      const [at, after] = [instantOf(query.at), readCursor(query.after, balancePlace)];
      const found = [query.search, query.customer].every(isStorable)
        ? await readBalances(ledger, { ...query, at, after, limit: query.limit + 1 })
        : [];
      const { rows, next } = pageOf(found, query.limit, (one) => [one.customer_id, one.currency]);
      return { at: at ?? null, balances: rows, next };
    },
  );

  app.get(
    '/customer',
    {
      schema: {
        summary: "One customer's balances, now or as of a moment",
        querystring: ofCustomer.extend({ at: filters.at }),
        response: { 200: customer },
      },
    },
    async (request) => {
      const [id, at] = [request.query.id, instantOf(request.query.at)];
      await requireCustomer(request, id);
      return {
        customer_id: id,
        at: at ?? null,
        balances: await readBalances(ledger, { customer: id, at }),
        open_dead_letters: (await findLetterIds(ledger, { customer: id })).length,
      };
    },
  );

  app.get(
    '/customer/history',
    {
      schema: {
        summary: "A customer's balance over time",
        querystring: ofCustomer.extend({ currency: filters.currency }),
        response: { 200: balanceHistory },
      },
    },
    async (request) => {
      const { id, currency } = request.query;
      await requireCustomer(request, id);
      const query = { customer: id, currency, timezone: config.timezone };
      return { customer_id: id, points: await readBalanceHistory(ledger, query) };
    },
  );

  app.get(
    '/customer/statement',
    {
      schema: {
        summary: "A customer's entries with the running balance, back from now or from a moment",
        querystring: ofCustomer.extend({ ...filters, ...paging }),
        response: { 200: statement },
      },
    },
    async (request) => {
      const { id, ...query } = request.query;
      const [at, after] = [instantOf(query.at), readCursor(query.after, statementPlace)];
      await requireCustomer(request, id);
      const page = await readStatement(ledger, { ...query, customer: id, at, after });
      return { customer_id: id, ...page };
    },
  );
}
