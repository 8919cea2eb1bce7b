import { Throttle } from './follower-pace';

/** Each look is the second at which it is taken, and the position and size of the newest batch. */
async function yields(looks) {
  let look;
  const ledger = { query: async () => ({ rows: [{ position: look[1], entries: look[2] }] }) };
  const throttle = new Throttle(ledger, () => look[0] * 1_000);
  const answers = [];
  for (look of looks) answers.push(await throttle.mustYield());
  return answers;
}

test.each([
  [
    'not to a trickle',
    [
      [0, '1', 5],
      [1, '9', 40],
    ],
    [false, false],
  ],
  [
    'until large batches stop',
    [
      [0, '1', 9_000],
      [2, '2', 9_000],
      [3, '2', 9_000],
      [5, '2', 9_000],
    ],
    [true, true, true, false],
  ],
  [
    'not for ever',
    [
      [0, '1', 9_000],
      [119, '2', 9_000],
      [121, '3', 9_000],
    ],
    [true, true, false],
  ],
  [
    'again to a new backlog',
    [
      [0, '1', 9_000],
      [200, '2', 1],
      [201, '3', 9_000],
    ],
    [true, false, true],
  ],
])('a follower gives way %s', async (_, looks, expected) => {
  expect(await yields(looks)).toEqual(expected);
});
