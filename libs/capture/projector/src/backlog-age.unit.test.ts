import { BacklogAge } from './backlog-age';

test('the age is that of the oldest unread message, however long the quiet before it', () => {
  const age = new BacklogAge();
  const at = (second, nextOffset, high) =>
    age.secondsOf(
      { topic: 't', partition: 0, low: 0n, high, stored: { nextOffset } },
      second * 1e3,
    );
  expect(at(0, 5n, 5n)).toBe(0);
  expect(at(1_000, 5n, 8n)).toBe(0);
  expect(at(1_010, 5n, 20n)).toBe(10);
  expect(at(1_300, 7n, 20n)).toBe(300);
  expect(at(1_400, 8n, 20n)).toBe(390);
  expect(at(1_500, 20n, 20n)).toBe(0);
});
