import { once } from 'node:events';
import { rmSync } from 'node:fs';

export default async function testStackDown() {
  if (!globalThis.testStack) return;
  const { stack, dir } = globalThis.testStack;
  if (stack.kill()) await once(stack, 'exit');
  rmSync(dir, { recursive: true, force: true });
}
