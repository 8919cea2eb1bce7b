import { enrichHistory } from '@trueup/enrichment';
import { adoptMapping } from '@trueup/store';
import { counted } from '@trueup/text';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson, withProgress } from '../output';

const summarize = ({ added, amended }: Record<'added' | 'amended', number>) =>
  `${counted(added, 'entry', 'entries')} enriched, ${amended.toLocaleString('en')} completed or revalued`;

export function addEnrich(program: Command): void {
  program
    .command('enrich')
    .summary('update the enriched entries once')
    .description(
      'Update the view enriched_entries, and then exit. Use this when no enricher is running.',
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup import payments.csv --as payments && trueup enrich', 'trueup enrich --json'),
    )
    .action(async ({ json }: { json?: boolean }) => {
      const { ledger, config } = await ledgerContext();
      await adoptMapping(ledger, config);
      const total = await withProgress((show) =>
        enrichHistory(ledger, (sofar) => show(summarize(sofar))),
      );
      if (json) printJson(total);
      else print(summarize(total));
    });
}
