import { projector } from '@trueup/projection';
import { reconciler } from '@trueup/reconciliation';
import { aggregator } from '@trueup/revenue';
import { runServices } from '@trueup/service';
import { Argument, type Command } from 'commander';
import { examples } from '../output';

export const SERVICES = [projector, aggregator, reconciler];

export function addRun(program: Command): void {
  program
    .command('run')
    .description('run services in this process')
    .addArgument(
      new Argument('[service...]', 'by default, all that are configured').choices(
        SERVICES.map(({ name }) => name),
      ),
    )
    .addHelpText(
      'after',
      examples('trueup run', 'TRUEUP_PORT=9465 trueup run projector aggregator'),
    )
    .action((names: string[]) => {
      // The reconciler alone can be done without, where there is no source to compare with.
      const configured = SERVICES.filter(
        (service) => service !== reconciler || process.env.TRUEUP_SOURCE_URL,
      );
      return runServices(
        names.length > 0 ? SERVICES.filter(({ name }) => names.includes(name)) : configured,
      );
    });
}
