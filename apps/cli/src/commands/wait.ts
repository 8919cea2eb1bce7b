import { NotCaughtUp, waitAtFence } from '@trueup/reconciliation';
import type { Command } from 'commander';
import { jsonOption, wholeNumber } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson, warn, withProgress } from '../output';

export function addWait(program: Command): void {
  program
    .command('wait')
    .summary('wait until the ledger has caught up')
    .description(
      'Wait until everything that the source database has committed is in the balances and the revenue windows.',
    )
    .option(
      '--timeout <seconds>',
      'stop waiting after this long, and exit with 1',
      wholeNumber(1, 604_800),
      300,
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup wait && trueup explain 42', 'trueup wait --timeout 10 --json'),
    )
    .action(async ({ timeout, json }: { timeout: number; json?: boolean }) => {
      const untilMs = Date.now() + timeout * 1000;
      const context = await ledgerContext();
      try {
        await withProgress((show) =>
          waitAtFence(context, { untilMs, onWaiting: (obstacle) => show(`Waiting: ${obstacle}`) }),
        );
        if (json) printJson({ caught_up: true });
        else print('Caught up');
      } catch (error) {
        if (!(error instanceof NotCaughtUp)) throw error;
        if (json) printJson({ caught_up: false, reason: error.message });
        else warn(error.message);
        process.exitCode = 1;
      }
    });
}
