import { restateEnrichment } from '@trueup/enrichment';
import { rebuildBalances, verify } from '@trueup/recovery';
import { restate, resync } from '@trueup/reprocessing';
import { audit } from '@trueup/store';
import { counted } from '@trueup/text';
import { rebuildWindows, updateWindows } from '@trueup/windows';
import type { WriteCounts } from '@trueup/write-path';
import type { Command } from 'commander';
import { byOption, jsonOption } from '../arguments';
import { actor, deliverAlerts, ledgerContext, reach } from '../command-context';
import { examples, print, printJson, warn, withProgress } from '../output';
import { table } from '../table';

interface Options {
  by?: string;
  json?: boolean;
}

const summarize = ({ applied, replays, held, entries }: WriteCounts) =>
  `${counted(applied + replays + held, 'row')} read, ${counted(entries, 'entry', 'entries')} added, ${held} held`;

export function addRecovery(program: Command): void {
  program
    .command('verify')
    .summary('check balances and windows against history')
    .description(
      "Check that the balances and the revenue windows agree with the ledger's history. Exits with 1 if they do not.",
    )
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup verify', 'trueup verify --json'))
    .action(runVerify);

  program
    .command('rebuild')
    .summary('recalculate balances and windows from history')
    .description(
      "Recalculate the balances and the revenue windows from the ledger's history. The services can keep running.",
    )
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup verify || trueup rebuild'))
    .action(async (options: Options) => {
      const { ledger } = await ledgerContext();
      const details = await withProgress(async (show) => {
        show('Rebuilding the balances');
        const balances = await rebuildBalances(ledger);
        show('Rebuilding the windows');
        return { balances, windows: await rebuildWindows(ledger) };
      });
      await audit(ledger, { actor: actor(options), action: 'rebuild', details });
      if (options.json) return printJson(details);
      print(
        `Rebuilt from history: ${counted(details.balances, 'balance')} and ${counted(details.windows, 'window')} changed`,
      );
    });

  program
    .command('restate')
    .description('apply a changed mapping to the stored rows')
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup restate --by ann'))
    .action(async (options: Options) => {
      const context = await ledgerContext();
      const result = await withProgress((show) =>
        restate(context, actor(options), restateEnrichment, (tally) => show(summarize(tally))),
      );
      if (options.json) return printJson(result);
      print(
        result.tables.length > 0
          ? `Restated ${result.tables.join(', ')}: ${summarize(result)}`
          : 'The mapping has not changed',
      );
    });

  program
    .command('resync')
    .summary('read the whole source again, with a new stream')
    .description(
      'Start a new stream of changes, and read the whole source database again. Use this after offsets were lost, or after the source moved to a new server.',
    )
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup resync && trueup reconcile --all'))
    .action(async (options: Options) => {
      const context = await ledgerContext();
      await reach(context, 'source');
      const tally = await withProgress((show) =>
        resync(context, actor(options), {
          onStep: options.json ? warn : print,
          onRows: (sofar) => show(summarize(sofar)),
        }),
      );
      await updateWindows(context.ledger, context.config.windows.settle_after);
      if (options.json) printJson(tally);
      else print(`Resynced: ${summarize(tally)}. To confirm, run: trueup reconcile --all`);
      await deliverAlerts(context);
    });
}

async function runVerify({ json }: { json?: boolean }): Promise<void> {
  const result = await verify((await ledgerContext()).ledger);
  const { balances, windows, unaggregated_batches } = result;
  const isSound = balances.count + windows.count === 0;
  process.exitCode = isSound ? 0 : 1;
  if (json) return printJson(result);

  if (balances.count > 0) {
    print(`${counted(balances.count, 'balance')} wrong:`);
    print(
      table(
        ['Customer', 'Currency', 'Holds>', 'History>'],
        balances.shown.map((one) => [
          one.customer_id,
          one.currency,
          one.held ?? 'nothing',
          one.due ?? 'nothing',
        ]),
      ),
    );
  }
  if (windows.count > 0) {
    print(`${counted(windows.count, 'window')} wrong:`);
    print(
      table(
        ['Size', 'Start', 'Currency', 'Off by'],
        windows.shown.map((one) => [one.window_size, one.window_start, one.currency, one.off_by]),
      ),
    );
  }
  print(isSound ? 'Balances and windows follow from history' : 'To fix them, run: trueup rebuild');
  if (unaggregated_batches > 0)
    print(
      `The aggregator has yet to read ${counted(unaggregated_batches, 'batch', 'batches')} of history`,
    );
}
