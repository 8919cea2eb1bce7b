import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fixedPorts, freePorts, LOOPBACK } from './choose-ports';

let dir: string;
let squatter: Server;
beforeEach(() => {
  dir = mkdtempSync(join(tmpdir(), 'trueup ports '));
  squatter = createServer();
});
afterEach(() => {
  delete process.env.TRUEUP_DEV_PORT_OFFSET;
  squatter.close();
  rmSync(dir, { recursive: true });
});

const occupy = (port: number) => once(squatter.listen(port, LOOPBACK), 'listening');

/** Free ports go up to 65535, which is past where the largest offset takes Postgres. */
async function freePortWithinReach(): Promise<number> {
  for (;;) {
    const { postgres } = await freePorts(mkdtempSync(join(dir, 'pick')), ['postgres']);
    if (postgres <= 17_432 + 48_000) return postgres;
  }
}

test('free ports are kept between starts, except one that has been taken', async () => {
  const first = await freePorts(dir, ['postgres', 'kafka']);
  await occupy(first.kafka);
  const second = await freePorts(dir, ['postgres', 'kafka']);
  expect(second.postgres).toBe(first.postgres);
  expect(second.kafka).not.toBe(first.kafka);
});

test('fixed ports follow the offset, and a taken one names its purpose and the fix', async () => {
  const postgres = await freePortWithinReach();
  process.env.TRUEUP_DEV_PORT_OFFSET = String(postgres - 17432);
  expect(await fixedPorts(['postgres'])).toEqual({ postgres });

  await occupy(postgres);
  await expect(fixedPorts(['postgres'])).rejects.toThrow(
    new RegExp(`Port ${postgres}, needed for Postgres, is in use.\n.*TRUEUP_DEV_PORT_OFFSET=`),
  );
});

test.each(['ten', '1.5', '60000'])('refuses the offset %s', async (offset) => {
  process.env.TRUEUP_DEV_PORT_OFFSET = offset;
  await expect(fixedPorts(['kafka'])).rejects.toThrow('Set it to a whole number');
});
