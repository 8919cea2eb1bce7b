import { isUtf8 } from 'node:buffer';
import { findLetterIds, findLetters, readLetters } from '@trueup/dead-letters';
import { discardLetters } from '@trueup/recovery';
import { replayLetters } from '@trueup/reprocessing';
import { updateWindows } from '@trueup/windows';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { actorOf } from '../guard/guard-routes';
import { oneAtATime } from '../one-at-a-time';
import { pageOf, readCursor } from '../paging';
import { Refusal } from '../problems';
import { deadLetterPage, discarded, replayed, wholeDeadLetter } from '../shapes/incidents';
import { by, id, isStorable, name, note, paging } from '../shapes/values';

const MAX_IDS = 1_000;

const chosen = z.strictObject({
  ids: z.array(id).min(1).max(MAX_IDS).optional(),
  all: z.literal(true).optional().describe('Every open one, in place of `ids`'),
  by,
});

const format = (bytes: Buffer | null) =>
  bytes && (isUtf8(bytes) ? bytes.toString() : `base64:${bytes.toString('base64')}`);

export function deadLetterRoutes(app: App, { reading: { ledger }, acting }: Backend): void {
  const alone = oneAtATime('replay');

  async function filterOf({ ids, all }: z.infer<typeof chosen>) {
    if (!ids === !all) throw new Refusal(400, 'Give either `ids` or `all`.');
    if (ids && (await findLetterIds(ledger, { ids })).length === 0)
      throw new Refusal(404, 'No such dead letter is open.');
    return { ids };
  }

  app.get(
    '/dead-letters',
    {
      schema: {
        summary: 'Dead letters',
        querystring: z.strictObject({
          state: z.enum(['open', 'all']).default('open'),
          source: name.optional(),
          key: name.optional(),
          reason: name.optional(),
          customer: name.optional(),
          ...paging,
        }),
        response: { 200: deadLetterPage },
      },
    },
    async ({ query: { state, after, limit, ...names } }) => {
      const afterId = BigInt(readCursor(after, id) ?? 0);
      const filter = { ...names, includeResolved: state === 'all' };
      const all = Object.values(names).every(isStorable) ? await findLetterIds(ledger, filter) : [];
      const later = all.filter((one) => BigInt(one) > afterId);
      const { rows: ids, next } = pageOf(later, limit, (last) => last);
      const letters = await findLetters(ledger, { ids, includeResolved: true }, limit);
      return { count: all.length, dead_letters: letters, next };
    },
  );

  app.get(
    '/dead-letters/:id',
    {
      schema: {
        summary: 'A dead letter with its payload',
        params: z.object({ id }),
        response: { 200: wholeDeadLetter },
      },
    },
    async (request) => {
      const { id } = request.params;
      const [letter] = await readLetters(ledger, { ids: [id], includeResolved: true });
      if (!letter) throw new Refusal(404, `There is no dead letter ${id}.`);
      request.subject = `dead letter ${letter.id}`;
      if (letter.kept_as === 'encrypted')
        return { ...letter, message_key: null, message_value: null };
      const { message_key, message_value } = letter;
      return { ...letter, message_key: format(message_key), message_value: format(message_value) };
    },
  );

  app.post(
    '/dead-letters/replay',
    { schema: { summary: 'Try dead letters again', body: chosen, response: { 200: replayed } } },
    async (request) => {
      const filter = await filterOf(request.body);
      const result = await alone(() =>
        replayLetters(acting, filter, actorOf(request, request.body.by)),
      );
      await updateWindows(acting.ledger, acting.config.windows.settle_after);
      return { replayed: result.letters, still_held: result.stillHeld, entries: result.entries };
    },
  );

  app.post(
    '/dead-letters/discard',
    {
      schema: {
        summary: 'Close dead letters without applying them',
        body: chosen.extend({ note }),
        response: { 200: discarded },
      },
    },
    async (request) => {
      const { body } = request;
      const filter = await filterOf(body);
      return {
        discarded: await discardLetters(acting, filter, actorOf(request, body.by), body.note),
      };
    },
  );
}
