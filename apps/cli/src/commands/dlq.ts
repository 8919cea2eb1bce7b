import { isUtf8 } from 'node:buffer';
import { findLetterIds, findLetters, type LetterFilter, readLetters } from '@trueup/dead-letters';
import { UserError } from '@trueup/errors';
import { decryptLetter } from '@trueup/privacy';
import { discardLetters } from '@trueup/recovery';
import { replayLetters } from '@trueup/reprocessing';
import { audit } from '@trueup/store';
import { counted, escapeControls } from '@trueup/text';
import { updateWindows } from '@trueup/windows';
import type { Command } from 'commander';
import { byOption, day, ids, jsonOption, noteOption, wholeNumber } from '../arguments';
import { actor, ledgerContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { table } from '../table';

type Filters = Pick<LetterFilter, 'source' | 'key' | 'reason' | 'customer' | 'since'>;
type Options = Filters & { all?: boolean; by?: string; json?: boolean };

const KEPT_AS = {
  event: 'the change event, with its mapped columns only',
  row: "the row's mapped columns",
  whole: 'the bytes as they came, since they could not be decoded',
  encrypted: 'since they could not be decoded and may be personal; --decrypt shows them',
  erased: 'since the bytes named a customer who was erased',
};

const withFilters = (command: Command) =>
  command
    .option('--source <table>', 'only this table')
    .option('--key <key>', 'only this row')
    .option('--reason <reason>', 'only this reason')
    .option('--customer <id>', 'only this customer')
    .option('--since <date>', 'only those held since this day (UTC)', day);

function filterOf(
  chosen: string[],
  { source, key, reason, customer, since }: Filters,
): LetterFilter {
  return { ids: chosen.length > 0 ? chosen : undefined, source, key, reason, customer, since };
}

export function addDlq(program: Command): void {
  const dlq = program
    .command('dlq')
    .summary('list, replay and discard dead letters')
    .description(
      'List, replay and discard dead letters. A dead letter is a row or a message that the ledger holds because it could not apply it.',
    );
  withFilters(dlq.command('list').description('list open dead letters'))
    .option('--all', 'also list the resolved ones')
    .option('--limit <count>', 'list at most this many', wholeNumber(1, 100_000), 100)
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup dlq list --source public.payments --reason amount_missing'),
    )
    .action(list);
  dlq
    .command('show')
    .description('show one dead letter, with its message')
    .argument('<id>', 'an id from trueup dlq list', (id) => ids(id))
    .option('--raw', "write only the message's bytes")
    .option('--decrypt', 'show a message that is stored encrypted; this is saved in the audit log')
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup dlq show 17', 'trueup dlq show 17 --raw > message.bin'))
    .action(show);
  withFilters(
    dlq
      .command('replay')
      .summary('try to apply open dead letters again')
      .description('Try to apply open dead letters again. Exits with 1 if any is still held.'),
  )
    .argument('[id...]', 'the dead letters to replay (default: all that match the filters)', ids)
    .option('--all', 'replay all open ones, which is the same as giving no filter')
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup dlq replay 17 18', 'trueup dlq replay --reason schema_unknown'),
    )
    .action(replay);
  withFilters(dlq.command('discard').description('close dead letters without applying them'))
    .argument('[id...]', 'the dead letters to discard; you can give filters or --all instead', ids)
    .option('--all', 'discard all open ones')
    .addOption(noteOption().makeOptionMandatory())
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup dlq discard 17 --note "A test row"'))
    .action(discard);
}

async function list(options: Options & { limit: number }): Promise<void> {
  const { ledger } = await ledgerContext();
  const filter = { ...filterOf([], options), includeResolved: options.all };
  const letters = await findLetters(ledger, filter, options.limit);
  const total = (await findLetterIds(ledger, filter)).length;
  if (options.json) return printJson({ count: total, dead_letters: letters });
  if (total === 0) return print('No dead letters');

  const rows = letters.map((one) => [
    one.id,
    one.resolution ?? 'open',
    one.source_table,
    one.source_key,
    one.origin,
    one.reason,
    one.detail,
  ]);
  print(table(['Id>', 'State', 'Table', 'Key', 'From', 'Reason', 'Detail'], rows));
  print(
    `\n${counted(total, 'dead letter')}${total > rows.length ? `, ${rows.length} shown` : ''}. For one in full: trueup dlq show ID`,
  );
}

async function show(
  id: string[],
  options: Options & { raw?: boolean; decrypt?: boolean },
): Promise<void> {
  const { raw, json, decrypt } = options;
  const context = await ledgerContext();
  let [letter] = await readLetters(context.ledger, { ids: id, includeResolved: true });
  if (!letter)
    throw new UserError(`There is no dead letter ${id.join()}.`, 'See: trueup dlq list --all');
  if (letter.kept_as === 'encrypted' && decrypt) {
    letter = await decryptLetter(context, letter);
    const details = { ids: id };
    await audit(context.ledger, { actor: actor(options), action: 'dlq decrypt', details });
  } else if (letter.kept_as === 'encrypted') {
    if (raw) throw new UserError(`Dead letter ${letter.id} is kept encrypted.`, 'Add --decrypt.');
    letter = { ...letter, message_key: null, message_value: null };
  }
  if (raw) return void process.stdout.write(letter.message_value ?? '');

  const format = (bytes: Buffer | null) =>
    bytes && (isUtf8(bytes) ? bytes.toString() : `base64:${bytes.toString('base64')}`);
  const shown = {
    ...letter,
    message_key: format(letter.message_key),
    message_value: format(letter.message_value),
  };
  if (json) return printJson(shown);
  const keptAs = `${letter.kept_as}: ${KEPT_AS[letter.kept_as]}`;
  for (const [name, value] of Object.entries({ ...shown, kept_as: keptAs }))
    if (value !== null) print(`${name.padEnd(14)} ${escapeControls(String(value))}`);
}

async function replay(chosen: string[], options: Options): Promise<void> {
  const context = await ledgerContext();
  const { letters, stillHeld, entries } = await replayLetters(
    context,
    filterOf(chosen, options),
    actor(options),
  );
  await updateWindows(context.ledger, context.config.windows.settle_after);
  process.exitCode = stillHeld > 0 ? 1 : 0;
  if (options.json) return printJson({ replayed: letters, entries, still_held: stillHeld });
  print(
    `Replayed ${counted(letters, 'open dead letter')}: ${counted(entries, 'entry', 'entries')} added, ${stillHeld} still held`,
  );
}

async function discard(chosen: string[], options: Options & { note: string }): Promise<void> {
  const filter = filterOf(chosen, options);
  if (!options.all && Object.values(filter).every((value) => value === undefined)) {
    throw new UserError(
      'Say which dead letters to discard.',
      'Give their ids, a filter, or --all.',
    );
  }
  const discarded = await discardLetters(
    await ledgerContext(),
    filter,
    actor(options),
    options.note,
  );
  if (discarded === 0 && chosen.length > 0)
    throw new UserError('No such dead letter is open.', 'See: trueup dlq list');
  if (options.json) return printJson({ discarded });
  print(`Discarded ${counted(discarded, 'dead letter')}`);
}
