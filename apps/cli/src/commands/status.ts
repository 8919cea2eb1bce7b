import { pipelineStatus } from '@trueup/status';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { commandContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { showStatus } from '../show-status';

export function addStatus(program: Command): void {
  program
    .command('status')
    .summary('show the state of the whole pipeline')
    .description('Show the state of the whole pipeline. Exits with 1 if any part has a problem.')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup status', 'watch trueup status', 'trueup status --json | jq .lag.messages'),
    )
    .action(async ({ json }: { json?: boolean }) => {
      const status = await pipelineStatus(commandContext());
      process.exitCode = status.healthy ? 0 : 1;
      if (json) printJson(status);
      else print(showStatus(status));
    });
}
