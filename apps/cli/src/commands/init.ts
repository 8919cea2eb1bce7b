import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { configJsonSchema, parseConfig } from '@trueup/config';
import { describeError, UserError } from '@trueup/errors';
import {
  CURRENCY_QUESTION,
  doubtsOf,
  type Draft,
  draftMapping,
  type Question,
  surveySource,
  TIMEZONE_QUESTION,
  writeDraft,
} from '@trueup/init';
import { sourceOf } from '@trueup/source-postgres';
import { counted } from '@trueup/text';
import { type Command, InvalidArgumentError } from 'commander';
import { jsonOption } from '../arguments';
import { ask, canAsk } from '../ask';
import { reach } from '../command-context';
import { print, printJson, warn, withProgress } from '../output';
import { sourceContext, sourceOption } from '../source-option';
import { table } from '../table';

const SCHEMA_FILE = 'trueup.schema.json';

interface Options {
  source?: string;
  out?: string;
  timezone?: string;
  currency?: string;
  force?: boolean;
  yes?: boolean;
  schema?: boolean;
  json?: boolean;
}

const answerTo = (question: Question) => (text: string) => {
  const answer = question.read(text);
  if (answer === undefined) throw new InvalidArgumentError(`Give ${question.expected}.`);
  return answer;
};

export function addInit(program: Command): void {
  program
    .command('init')
    .summary('write a first trueup.yaml from your tables')
    .description(
      'Look at the tables of the source database, and write a first mapping to trueup.yaml.',
    )
    .argument('[only...]', 'schemas to look in, or tables to map, as schema.table')
    .addOption(sourceOption())
    .option('--out <file>', 'where to write, or - to print (default: TRUEUP_CONFIG or trueup.yaml)')
    .option('--timezone <zone>', 'the time zone of your business days', answerTo(TIMEZONE_QUESTION))
    .option(
      '--currency <code>',
      'the currency for tables that have no currency column',
      answerTo(CURRENCY_QUESTION),
    )
    .option(
      '-y, --yes',
      'ask no questions, and mark each guess with CHECK (the default without a terminal)',
    )
    .option('--force', 'replace the file if it exists')
    .option('--schema', "print the file's JSON Schema, for editors, and do nothing else")
    .addOption(jsonOption())
    .addHelpText(
      'after',
      `
It only reads the source, and needs no ledger or Kafka. Exits with 1 if no table holds money.

Examples:
  trueup init --source postgres://me@localhost/shop
  trueup init billing public.refunds --timezone Europe/London --currency GBP
  trueup init --out - | diff trueup.yaml -
  trueup init --schema > ${SCHEMA_FILE}`,
    )
    .action((only: string[], options: Options) =>
      options.schema ? printJson(configJsonSchema()) : init(only, options),
    );
}

async function init(only: string[], options: Options): Promise<void> {
  const { source, timezone, currency, json } = options;
  const context = sourceContext(source);
  const path = options.out ?? context.env.configPath;
  const isAsking = canAsk() && !options.yes && !json;
  const isReplacing = path !== '-' && existsSync(path);
  if (isReplacing && !options.force && !(isAsking && (await mayReplace(path)))) {
    throw new UserError(
      `${path} exists, and is left as it is.`,
      'Write another file with --out, or replace it with --force.',
    );
  }

  await reach(context, 'source');
  const survey = await withProgress((onProgress) =>
    surveySource(sourceOf(context), { only, onProgress, onWarning: warn }),
  );
  const answers = new Map<string, string>();
  if (timezone) answers.set(TIMEZONE_QUESTION.id, timezone);
  if (currency) answers.set(CURRENCY_QUESTION.id, currency);
  let draft = draftMapping(survey, answers);
  while (isAsking && draft.sources.length > 0) {
    const question = doubtsOf(draft).find((doubt) => doubt.question)?.question;
    if (!question) break;
    answers.set(question.id, await ask(question));
    draft = draftMapping(survey, answers);
  }

  if (draft.sources.length === 0) {
    process.exitCode = 1;
    if (json) return printJson(asJson(draft, null));
    warn(`Found no table to map in the database ${survey.database}, and wrote nothing.`);
    for (const { table, reason } of draft.leftOut) warn(`  ${table.name}: ${reason}`);
    return warn('Name a table, as in "trueup init public.payments", or see docs/setup/mapping.md.');
  }
  const text = writeDraft(draft, path === '-' ? undefined : SCHEMA_FILE);
  parseConfig(text, `The draft of ${path}`);
  if (path === '-') return void process.stdout.write(text);
  save(path, text, isReplacing ? 'w' : 'wx');
  save(join(dirname(path), SCHEMA_FILE), `${JSON.stringify(configJsonSchema(), null, 2)}\n`, 'w');
  if (json) printJson(asJson(draft, path));
  else summarize(draft, path, options);
}

async function mayReplace(path: string): Promise<boolean> {
  const read = (answer: string) =>
    ['yes', 'no'].find((word) => word.startsWith(answer.toLowerCase()));
  const text = `${path} exists. Replace it?`;
  return (await ask({ text, suggested: 'no', expected: 'yes, no', read })) === 'yes';
}

function save(path: string, text: string, flag: 'w' | 'wx'): void {
  try {
    writeFileSync(path, text, { flag });
  } catch (error) {
    throw new UserError(
      `Cannot write ${path}: ${describeError(error)}`,
      'Choose another place with --out.',
    );
  }
}

const asJson = (draft: Draft, file: string | null) => ({
  file,
  sources: draft.sources.map(({ table, types }) => ({ table: table.name, types })),
  left_out: draft.leftOut.map(({ table, reason }) => ({ table: table.name, reason })),
  checks: doubtsOf(draft).map(({ table, setting, text }) => ({
    table: table ?? null,
    setting,
    text,
  })),
});

function summarize(draft: Draft, path: string, { source, out }: Options): void {
  const { sources, left_out: leftOut, checks } = asJson(draft, path);
  print(`Wrote ${path}, with ${counted(sources.length, 'table')}.\n`);
  const rows = [
    ...sources.map((one) => [one.table, one.types.join(', ')]),
    ...leftOut.map((one) => [one.table, `nothing: ${one.reason}`]),
  ];
  print(table(['Table', 'Posts'], rows, Infinity));
  if (checks.length > 0) print('\nMarked CHECK in the file:');
  for (const check of checks) {
    const isGeneral = check.table === null || check.text.includes(check.table);
    print(`  ${isGeneral ? '' : `${check.table}: `}${check.text}`);
  }
  const [config, url] = [out ? `TRUEUP_CONFIG=${out} ` : '', source ? ' URL' : ''];
  print(`\nSee what it would post:  ${config}trueup preview${url && ' --source URL'}`);
  print(`Run it on this machine:  ${config}trueup dev --source${url}`);
}
