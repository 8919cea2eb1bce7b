import { createProgram } from './program';

test('the help lists every command under a task, on one line of 80 columns', () => {
  const program = createProgram().configureHelp({ helpWidth: 80 });
  const [, listed] = program.helpInformation().split(/(?=^Setting up:$)/m);
  const lines = listed.split('\n').filter(Boolean);

  expect(lines.filter((line) => !line.startsWith(' '))).toEqual([
    'Setting up:',
    'Running:',
    'Finance:',
    'Fixing problems:',
    'Help:',
  ]);
  expect(lines.filter((line) => line.startsWith(' ')).map((line) => line.split(' ')[2])).toEqual([
    ...program.commands.map((command) => command.name()),
    'help',
  ]);
});
