import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { Option } from 'commander';
import { commandContext } from './command-context';
import { shellSettings } from './stack-settings';

export const sourceOption = (): Option =>
  new Option('--source <url>', 'the URL of your Postgres database (default: TRUEUP_SOURCE_URL)');

/** A context for commands that need only the source, which `--source` may name. */
export function sourceContext(url: string | undefined): Context {
  if (url !== undefined && !/^postgres(ql)?:\/\//.test(url)) {
    throw new UserError(
      'The value of --source is not a Postgres URL.',
      'Give one such as postgres://user:password@host:5432/database',
    );
  }
  // A running demo's mapping is not for another source.
  const context = commandContext(
    url ? { ...shellSettings(), TRUEUP_SOURCE_URL: url, TRUEUP_SOURCE_URL_FILE: '' } : process.env,
  );
  if (context.hasSource) return context;
  throw new UserError(
    'No source database is named.',
    'Give --source postgres://user:password@host:5432/database, or set TRUEUP_SOURCE_URL.',
  );
}
