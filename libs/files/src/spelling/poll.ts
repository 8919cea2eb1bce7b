export interface Cell {
  text: string;
  line: number;
}

/** What a column's cells say about its spelling. */
export type Verdict<Spelling> =
  /** No cell depends on the spelling. */
  | { kind: 'moot' }
  | { kind: 'settled'; spelling: Spelling }
  /** Several spellings fit as well as each other, and read this cell differently. */
  | { kind: 'open'; spellings: Spelling[]; cell: Cell }
  /** Each of two spellings has cells that the other cannot read. */
  | { kind: 'mixed'; cells: [Cell, Cell] };

/** Whether `few` cells are slips among `many`, rather than a second way of writing. */
export const areSlips = (few: number, many: number): boolean =>
  few === 1 ? many >= 2 : many >= few * 10;

/** A cell that `rival` would read otherwise, and the cells that rule `rival` out. */
export interface Doubt<Spelling> {
  cell: Cell;
  rival: Spelling;
  proofs: number;
  firstProof?: Cell;
}

const only =
  <Spelling>(one: Spelling, not: Spelling) =>
  (some: Spelling[]) =>
    some.includes(one) && !some.includes(not);

interface Group<Spelling> {
  spellings: Spelling[];
  count: number;
  first: Cell;
}

/** Counts cells by the spellings that can read them, in constant memory. */
export class Poll<Spelling extends string> {
  private readonly groups = new Map<string, Group<Spelling>>();
  /** For each two spellings, a cell that they read differently. */
  private readonly disputes = new Map<string, Cell>();

  constructor(private readonly spellings: readonly Spelling[]) {}

  /** The number of cells that depend on the spelling. */
  get size(): number {
    return this.count(() => true);
  }

  add(cell: Cell, read: (spelling: Spelling) => string | undefined): void {
    const readings = this.spellings.map(read);
    if (readings.every((one) => one === readings[0])) return;
    const spellings = this.spellings.filter((_, place) => readings[place] !== undefined);
    const group = this.groups.get(spellings.join());
    if (group) group.count++;
    else this.groups.set(spellings.join(), { spellings, count: 1, first: cell });

    const values = readings.filter((one) => one !== undefined);
    spellings.forEach((one, place) => {
      for (let other = 0; other < place; other++) {
        const pair = [spellings[other], one].join();
        if (values[other] !== values[place] && !this.disputes.has(pair))
          this.disputes.set(pair, cell);
      }
    });
  }

  verdict(): Verdict<Spelling> {
    const votes = (spelling: Spelling) => this.count((some) => some.includes(spelling));
    const [leader, ...others] = [...this.spellings].sort((a, b) => votes(b) - votes(a));
    if (leader === undefined || this.groups.size === 0) return { kind: 'moot' };

    const tied: Spelling[] = [];
    for (const other of others) {
      const [ours, theirs] = [only(leader, other), only(other, leader)];
      const [own, rival] = [this.find(ours), this.find(theirs)];
      if (!own) tied.push(other);
      else if (rival && !areSlips(this.count(theirs), this.count(ours)))
        return { kind: 'mixed', cells: [own, rival] };
    }
    const cell = tied.map((other) => this.disputes.get([leader, other].join())).find(Boolean);
    return cell
      ? { kind: 'open', spellings: [leader, ...tied], cell }
      : { kind: 'settled', spelling: leader };
  }

  /** The weakest point of a choice. Undefined if no cell could have been read otherwise. */
  doubt(chosen: Spelling): Doubt<Spelling> | undefined {
    const doubts = this.spellings.flatMap((rival) => {
      const cell =
        this.disputes.get([chosen, rival].join()) ?? this.disputes.get([rival, chosen].join());
      const proves = only(chosen, rival);
      return cell ? { cell, rival, proofs: this.count(proves), firstProof: this.find(proves) } : [];
    });
    return doubts.sort((a, b) => a.proofs - b.proofs)[0];
  }

  private count(test: (spellings: Spelling[]) => boolean): number {
    return [...this.groups.values()].reduce(
      (total, { spellings, count }) => total + (test(spellings) ? count : 0),
      0,
    );
  }

  private find(test: (spellings: Spelling[]) => boolean): Cell | undefined {
    return [...this.groups.values()].find(({ spellings }) => test(spellings))?.first;
  }
}
