import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connectServer } from './jvm/connect-server';
import { kafkaServer } from './jvm/kafka-server';
import { serveAll } from './serve-all';

const dir = mkdtempSync(join(tmpdir(), 'trueup-serve-'));
afterAll(() => rmSync(dir, { recursive: true }));

/** Starts Kafka and Connect under a supervisor whose Kafka answers only when the test says so. */
async function startWithSlowKafka() {
  const [parts, ports] = [{ folder: dir }, { kafka: 1, controller: 2, connect: 3 }];
  const servers = [kafkaServer(dir, parts, ports), connectServer(dir, { kafka: parts }, ports)];
  const [launched, kafka] = [[], {}];
  const serve = async ({ name }) => {
    launched.push(name);
    if (name === 'kafka') await new Promise((answer, die) => Object.assign(kafka, { answer, die }));
  };
  const { signal } = new AbortController();
  const started = serveAll(servers, { serve }, { signal, onProgress() {} });
  await new Promise(setImmediate);
  return { launched, kafka, started };
}

test('Connect is not started until Kafka answers, since it would give up on a slow one', async () => {
  const { launched, kafka, started } = await startWithSlowKafka();
  expect(launched).toEqual(['kafka']);
  kafka.answer();
  await started;
  expect(launched).toEqual(['kafka', 'connect']);
});

test("if Kafka dies first, the error is Kafka's and Connect is never started", async () => {
  const { launched, kafka, started } = await startWithSlowKafka();
  kafka.die(new Error('Kafka exited'));
  await expect(started).rejects.toThrow('Kafka exited');
  expect(launched).toEqual(['kafka']);
});
