import { createHash } from 'node:crypto';

export type NonEmpty<T> = readonly [T, ...T[]];

/** A seeded source of whole numbers (xorshift128). Each named stream of a seed is independent. */
export class Random {
  private state: [number, number, number, number];

  constructor(seed: number, stream: string) {
    const digest = createHash('sha256').update(`${seed}/${stream}`).digest();
    const word = (index: number) => digest.readUInt32LE(index * 4);
    this.state = [word(0), word(1), word(2), word(3)];
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + (this.next() % (most - least + 1));
  }

  /** Both ends are included. */
  bigBetween(least: bigint, most: bigint): bigint {
    const bits = (BigInt(this.next()) << 32n) | BigInt(this.next());
    return least + (bits % (most - least + 1n));
  }

  chance(percent: number): boolean {
    return this.between(0, 99) < percent;
  }

  pick<T>(choices: NonEmpty<T>): T {
    return choices[this.between(0, choices.length - 1)] ?? choices[0];
  }

  weighted<Choices extends NonEmpty<{ weight: number }>>(choices: Choices): Choices[number] {
    const total = choices.reduce((sum, { weight }) => sum + weight, 0);
    let ticket = this.between(1, total);
    return choices.find(({ weight }) => (ticket -= weight) <= 0) ?? choices[0];
  }

  private next(): number {
    const [x, y, z, w] = this.state;
    const mixed = x ^ (x << 11);
    const next = (w ^ (w >>> 19) ^ mixed ^ (mixed >>> 8)) >>> 0;
    this.state = [y, z, w, next];
    return next;
  }
}
