import { UserError } from '@trueup/errors';
import { parseCurrency } from '@trueup/money';
import { explain, parseMoment, type Subject } from '@trueup/reports';
import { type Command, InvalidArgumentError } from 'commander';
import { jsonOption, wholeNumber } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { showExplanation } from '../show-explanation';

interface Options {
  customer?: string;
  source?: string;
  key?: string;
  at?: string;
  currency?: string;
  limit: number;
  json?: boolean;
}

export function addExplain(program: Command): void {
  program
    .command('explain')
    .summary('show the entries behind a balance')
    .description(
      'Show the entries of one customer or of one source row, and where each entry came from.',
    )
    .argument('[customer]', "the customer's id")
    .option('--customer <id>', 'the same as the argument')
    .option('--source <table>', 'with --key: explain a row of this table instead')
    .option('--key <key>', 'with --source: the key of the row')
    .option('--at <time>', 'show the balance at this time, or at the end of this business day')
    .option('--currency <code>', 'only this currency', currencyCode)
    .option(
      '--limit <count>',
      'list at most this many of the latest entries',
      wholeNumber(1, 1_000_000),
      100,
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trueup explain 42',
        'trueup explain 42 --at 2026-03-31 --currency EUR',
        'trueup explain --source public.payments --key 17 --json',
      ),
    )
    .action(async (customer: string | undefined, options: Options) => {
      const subject = subjectOf(customer, options);
      const { ledger, config } = await ledgerContext();
      const { currency, limit } = options;
      const at = options.at === undefined ? undefined : moment(options.at, config.timezone);
      const explanation = await explain(ledger, { subject, currency, at, limit });
      if (options.json) printJson(explanation);
      else print(showExplanation(explanation, config.timezone));
    });
}

function subjectOf(argument: string | undefined, { customer, source, key }: Options): Subject {
  const [only, ...others] = [argument, customer].filter((given) => given !== undefined);
  if (only === undefined && source !== undefined && key !== undefined) return { source, key };
  if (only !== undefined && others.length === 0 && (source ?? key) === undefined)
    return { customer: only };
  throw new UserError(
    'Name one customer, or one row.',
    'Run: trueup explain CUSTOMER, or: trueup explain --source TABLE --key KEY',
  );
}

function currencyCode(text: string): string {
  const code = parseCurrency(text);
  if (code) return code;
  throw new InvalidArgumentError('Give a currency code such as EUR.');
}

function moment(text: string, zone: string) {
  const at = parseMoment(text, zone);
  if (at) return at;
  throw new UserError(
    `--at ${JSON.stringify(text)} is not a date or a time.`,
    `Give 2026-03-31 or 2026-03-31T17:00 (in ${zone}), or a time with an offset, such as 2026-03-31T17:00Z.`,
  );
}
