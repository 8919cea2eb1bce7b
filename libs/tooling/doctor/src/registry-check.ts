import { UserError } from '@trueup/errors';
import { sendJson } from '@trueup/http';
import { findFeeders } from './settings-check';
import type { Setup } from './setup';
import { unreachable } from './unreachable';
import { NotChecked, type Verdict } from './verdict';

const VARIABLE = 'TRUEUP_SCHEMA_REGISTRY_URL';
const UNUSED_ID = 2 ** 31 - 1;

/** Asks for a schema as the projector would, since a login may be allowed that and nothing else. */
export async function checkRegistry(setup: Setup): Promise<Verdict> {
  const url = setup.context.env.optional(VARIABLE);
  if (!url) {
    const feeders = await findFeeders(setup);
    const avro = feeders.find(({ settings }) => settings['value.converter']?.includes('Avro'));
    if (!avro) throw new NotChecked(`${VARIABLE} is not set, so events are read as JSON`);
    throw new UserError(
      `The connector ${avro.name} writes Avro, and there is no registry to read it by.`,
      `Set ${VARIABLE}.`,
    );
  }

  const { origin } = new URL(url);
  const address = `${url.replace(/\/+$/, '')}/schemas/ids/${UNUSED_ID}`;
  const { status, body } = await sendJson('GET', address).catch(
    unreachable(`the schema registry at ${origin}`, VARIABLE),
  );
  if (status === 200 ? /"schema"\s*:/.test(body) : /"error_code"\s*:\s*404\d\d/.test(body))
    return { summary: `it answers at ${origin}` };
  if (status === 401 || status === 403) {
    throw new UserError(
      `The schema registry refuses the login (HTTP ${status}).`,
      `Put the right user and password in ${VARIABLE}: https://user:password@host`,
    );
  }
  throw new UserError(
    `What answers at ${origin} (HTTP ${status}) is not a schema registry's API.`,
    `Correct ${VARIABLE}. Apicurio's ends in /apis/ccompat/v7.`,
  );
}
