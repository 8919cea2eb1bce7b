// Loaded into the built command with --require. In place of running it, this prints its commands,
// its flags and the variables that it reads. Asking each command for --help would take half a minute.

const { writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');

const { Command } = createRequire(process.argv[1])('commander');

const withChoices = (name, choices = []) => [name, ...choices.map((one) => `${name} ${one}`)];

function usages(command, path) {
  const flags = command.options.flatMap(({ long, short, argChoices }) =>
    [long, short].filter(Boolean).flatMap((flag) => withChoices(`${path} ${flag}`, argChoices)),
  );
  const operands = command.registeredArguments.flatMap(({ argChoices }, index) =>
    withChoices(`${path} <argument ${index + 1}>`, argChoices),
  );
  const below = command.commands.flatMap((one) =>
    [one.name(), ...one.aliases()].flatMap((name) => usages(one, `${path} ${name}`)),
  );
  return [path, ...flags, ...operands, ...below];
}

const variables = new Set();
process.env = new Proxy(process.env, {
  get(values, name) {
    if (String(name).startsWith('TRUEUP_')) variables.add(name);
    return values[name];
  },
});

const { parseAsync } = Command.prototype;
Command.prototype.parseAsync = async function (...args) {
  // With no database set, the command reads its variables and then fails.
  await parseAsync.apply(this, args).catch(() => undefined);
  const description = { usages: usages(this, 'trueup'), variables: [...variables].sort() };
  writeFileSync(process.stdout.fd, JSON.stringify(description));
  process.exit(0);
};
