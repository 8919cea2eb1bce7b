import { setTimeout } from 'node:timers/promises';
import { retry } from './retry';

jest.mock('node:timers/promises', () => ({ setTimeout: jest.fn(async () => undefined) }));

test('the wait doubles while tries fail at once, and starts over after one that lasted', async () => {
  const lifetimesMs = [0, 0, 0, 60_000, 0, 0];
  let nowMs = 0;
  jest.spyOn(Date, 'now').mockImplementation(() => nowMs);
  jest.spyOn(Math, 'random').mockReturnValue(1);
  const work = async () => {
    nowMs += lifetimesMs.shift();
    throw new Error('Down');
  };
  await expect(retry(work, { attempts: 6 })).rejects.toThrow('Down');
  expect(setTimeout.mock.calls.map(([ms]) => ms)).toEqual([100, 200, 400, 100, 200]);
});
