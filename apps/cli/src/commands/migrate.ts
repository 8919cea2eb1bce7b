import { migrate } from '@trueup/store';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { commandContext, reach } from '../command-context';
import { examples, print, printJson } from '../output';

export function addMigrate(program: Command): void {
  program
    .command('migrate')
    .description("create or upgrade the ledger's tables")
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trueup migrate',
        'TRUEUP_DATABASE_URL=postgres://localhost/ledger trueup migrate --json',
      ),
    )
    .action(async ({ json }: { json?: boolean }) => {
      const context = commandContext();
      await reach(context, 'ledger');
      const applied = await migrate(context.ledger);
      if (json) return printJson({ applied });
      for (const name of applied) print(`Applied ${name}`);
      print('The ledger is up to date');
    });
}
