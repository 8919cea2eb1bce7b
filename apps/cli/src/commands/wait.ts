import { NotCaughtUp, waitAtFence } from '@trueup/reconciliation';
import type { Command } from 'commander';
import { wholeNumber } from '../arguments';
import { ledgerContext } from '../command-context';
import { print, warn, withProgress } from '../output';

export function addWait(program: Command): void {
  program
    .command('wait')
    .description('return once all that the source has committed is in balances and windows')
    .option('--timeout <seconds>', 'exit 1 after this long', wholeNumber(1, 604_800), 300)
    .action(async ({ timeout }: { timeout: number }) => {
      const untilMs = Date.now() + timeout * 1000;
      const context = await ledgerContext();
      try {
        await withProgress((show) =>
          waitAtFence(context, { untilMs, onWaiting: (obstacle) => show(`Waiting: ${obstacle}`) }),
        );
        print('Caught up');
      } catch (error) {
        if (!(error instanceof NotCaughtUp)) throw error;
        warn(error.message);
        process.exitCode = 1;
      }
    });
}
