import { eraseEnrichment } from '@trueup/enrichment';
import { fitsIndex, MAX_ID_BYTES, quoted } from '@trueup/mapping';
import { eraseCustomer } from '@trueup/privacy';
import { counted } from '@trueup/text';
import { type Command, InvalidArgumentError } from 'commander';
import { byOption, jsonOption, noteOption } from '../arguments';
import { actor, ledgerContext } from '../command-context';
import { examples, print, printJson, warn } from '../output';

interface Options {
  note?: string;
  by?: string;
  dryRun?: boolean;
  json?: boolean;
}

function customerId(text: string): string {
  if (text !== '' && fitsIndex(text)) return text;
  throw new InvalidArgumentError(`Give a customer's id, of 1 to ${MAX_ID_BYTES} bytes.`);
}

export function addErase(program: Command): void {
  program
    .command('erase')
    .summary("erase a customer's personal data")
    .description(
      "Remove a customer's attributes permanently. Their amounts and balances do not change.",
    )
    .argument('<customer>', "the customer's id, as it is in customer_balances", customerId)
    .option('--dry-run', 'say what would be removed, and remove nothing')
    .addOption(noteOption())
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup erase cus_42 --dry-run', 'trueup erase cus_42 --note "request 1187"'),
    )
    .action(erase);
}

async function erase(customerId: string, options: Options): Promise<void> {
  const { note, dryRun: isDryRun = false } = options;
  const request = { customerId, actor: actor(options), note, isDryRun };
  const erasure = await eraseCustomer(await ledgerContext(), request, eraseEnrichment);
  if (options.json) return printJson({ ...erasure, dry_run: isDryRun });

  const {
    rows,
    enriched_entries: entries,
    dead_letters: letters,
    undecoded_messages: undecoded,
  } = erasure;
  print(
    `${isDryRun ? 'Would erase' : 'Erased'} the attributes of ${quoted(customerId)} from ${counted(rows, 'row')}, ${counted(entries, 'enriched entry', 'enriched entries')} and ${counted(letters, 'dead letter')}`,
  );
  if (undecoded > 0) print(`With them, ${counted(undecoded, 'undecoded message')} naming that id`);
  if (!erasure.is_known) warn('The ledger has no row of this customer so far. Check the id.');
  if (!isDryRun)
    print("Erase them in the source too. Kafka's copies last until its retention ends.");
}
