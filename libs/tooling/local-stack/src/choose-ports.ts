import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { UserError } from '@trueup/errors';
import { readIfPresent, writePrivateFile } from './private-file';

export const LOOPBACK = '127.0.0.1';

const LISTENERS = {
  console: { port: 17080, purpose: 'the console' },
  postgres: { port: 17432, purpose: 'Postgres' },
  kafka: { port: 17092, purpose: 'Kafka' },
  controller: { port: 17093, purpose: "Kafka's controller" },
  connect: { port: 17083, purpose: 'Kafka Connect' },
  registry: { port: 17081, purpose: 'the schema registry' },
};
const OFFSET_VARIABLE = 'TRUEUP_DEV_PORT_OFFSET';
const FREE_PORT_TRIES = 500;

export type Listener = keyof typeof LISTENERS;
export type Ports<Name extends Listener = Listener> = Record<Name, number>;

/** The default ports, shifted by the offset. A taken one is an error. */
export async function fixedPorts<Name extends Listener>(names: Name[]): Promise<Ports<Name>> {
  const offset = process.env[OFFSET_VARIABLE]?.trim() || '0';
  if (!/^-?\d+$/.test(offset) || Number(offset) < -16_000 || Number(offset) > 48_000) {
    throw new UserError(
      `${OFFSET_VARIABLE} is "${offset}".`,
      'Set it to a whole number from -16000 to 48000, such as 100.',
    );
  }
  const ports = {} as Ports<Name>;
  const taken: string[] = [];
  for (const name of names) {
    const port = (ports[name] = LISTENERS[name].port + Number(offset));
    if (!(await isPortFree(port))) {
      taken.push(`Port ${port}, needed for ${LISTENERS[name].purpose}, is in use.`);
    }
  }
  if (taken.length === 0) return ports;
  throw new UserError(
    taken.join('\n'),
    `Stop what listens there, or move all ports with ${OFFSET_VARIABLE}=${Number(offset) + 100}.`,
  );
}

/** Free ports, the same as last time where they still are free. */
export async function freePorts<Name extends Listener>(
  dir: string,
  names: Name[],
): Promise<Ports<Name>> {
  const path = join(dir, 'ports');
  const lines = [...(readIfPresent(path) ?? '').matchAll(/^(\w+)=(\d+)$/gm)];
  const known = new Map(lines.map(([, name = '', port]) => [name, Number(port)]));
  for (const name of names) {
    const last = known.get(name);
    if (last === undefined || !(await isPortFree(last))) {
      known.set(name, await pickFreePort([...known.values()]));
    }
  }
  writePrivateFile(path, [...known].map(([name, port]) => `${name}=${port}\n`).join(''));
  return Object.fromEntries(known) as Ports<Name>;
}

export function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.once('error', () => resolve(false));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}

/** Outside the ephemeral range, where an outgoing connection could take it during a restart. */
export async function pickFreePort(spokenFor: number[] = []): Promise<number> {
  const range = readIfPresent('/proc/sys/net/ipv4/ip_local_port_range') ?? '';
  const [first = 49_152, last = 65_535] = range.match(/\d+/g)?.map(Number) ?? [];
  for (let tries = 0; tries < FREE_PORT_TRIES; tries++) {
    const port = randomInt(20_000, 65_536);
    // Some machines make every port ephemeral. Then any free one has to do.
    if (port >= first && port <= last && tries < FREE_PORT_TRIES / 2) continue;
    if (!spokenFor.includes(port) && (await isPortFree(port))) return port;
  }
  throw new UserError(`Found no free port on ${LOOPBACK}.`, 'Check that loopback is up.');
}
