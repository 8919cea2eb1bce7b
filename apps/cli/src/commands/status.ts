import { pipelineStatus } from '@trueup/status';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { commandContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { showStatus } from '../show-status';

export function addStatus(program: Command): void {
  program
    .command('status')
    .description('show the whole pipeline on one screen; exits 1 if a part of it is in trouble')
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
