import { migrate } from '@trueup/store';
import type { Command } from 'commander';
import { commandContext, reach } from '../command-context';
import { print } from '../output';

export function addMigrate(program: Command): void {
  program
    .command('migrate')
    .description("create or upgrade the ledger's tables")
    .action(async () => {
      const context = commandContext();
      await reach(context, 'ledger');
      for (const name of await migrate(context.ledger)) print(`Applied ${name}`);
      print('The ledger is up to date');
    });
}
