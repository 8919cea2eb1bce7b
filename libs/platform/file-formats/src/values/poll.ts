export interface Cell {
  text: string;
  line: number;
}

/** What a column's cells say about its notation. */
export type Verdict<Notation> =
  /** No cell depends on the notation. */
  | { kind: 'moot' }
  | { kind: 'settled'; notation: Notation }
  /** Several notations fit as well as each other, and read this cell differently. */
  | { kind: 'open'; notations: Notation[]; cell: Cell }
  /** Each of two notations has cells that the other cannot read. */
  | { kind: 'mixed'; cells: [Cell, Cell] };

/** Whether `few` cells are slips among `many`, rather than a second way of writing. */
export const areSlips = (few: number, many: number): boolean =>
  few === 1 ? many >= 2 : many >= few * 10;

/** A cell that `rival` would read otherwise, and the cells that rule `rival` out. */
export interface Doubt<Notation> {
  cell: Cell;
  rival: Notation;
  proofs: number;
  firstProof?: Cell;
}

const only =
  <Notation>(one: Notation, not: Notation) =>
  (some: Notation[]) =>
    some.includes(one) && !some.includes(not);

interface Group<Notation> {
  notations: Notation[];
  count: number;
  first: Cell;
}

/** Counts cells by the notations that can read them, in constant memory. */
export class Poll<Notation extends string> {
  private readonly groups = new Map<string, Group<Notation>>();
  /** For each two notations, a cell that they read differently. */
  private readonly disputes = new Map<string, Cell>();

  constructor(private readonly notations: readonly Notation[]) {}

  /** The number of cells that depend on the notation. */
  get size(): number {
    return this.count(() => true);
  }

  add(cell: Cell, read: (notation: Notation) => string | undefined): void {
    const readings = this.notations.map(read);
    if (readings.every((one) => one === readings[0])) return;
    const notations = this.notations.filter((_, place) => readings[place] !== undefined);
    const group = this.groups.get(notations.join());
    if (group) group.count++;
    else this.groups.set(notations.join(), { notations, count: 1, first: cell });

    const values = readings.filter((one) => one !== undefined);
    notations.forEach((one, place) => {
      for (let other = 0; other < place; other++) {
        const pair = [notations[other], one].join();
        if (values[other] !== values[place] && !this.disputes.has(pair))
          this.disputes.set(pair, cell);
      }
    });
  }

  verdict(): Verdict<Notation> {
    const votes = (notation: Notation) => this.count((some) => some.includes(notation));
    const [leader, ...others] = [...this.notations].sort((a, b) => votes(b) - votes(a));
    if (leader === undefined || this.groups.size === 0) return { kind: 'moot' };

    const tied: Notation[] = [];
    for (const other of others) {
      const [ours, theirs] = [only(leader, other), only(other, leader)];
      const [own, rival] = [this.find(ours), this.find(theirs)];
      if (!own) tied.push(other);
      else if (rival && !areSlips(this.count(theirs), this.count(ours)))
        return { kind: 'mixed', cells: [own, rival] };
    }
    const cell = tied.map((other) => this.disputes.get([leader, other].join())).find(Boolean);
    return cell
      ? { kind: 'open', notations: [leader, ...tied], cell }
      : { kind: 'settled', notation: leader };
  }

  /** The weakest point of a choice. Undefined if no cell could have been read otherwise. */
  doubt(chosen: Notation): Doubt<Notation> | undefined {
    const doubts = this.notations.flatMap((rival) => {
      const cell =
        this.disputes.get([chosen, rival].join()) ?? this.disputes.get([rival, chosen].join());
      const proves = only(chosen, rival);
      return cell ? { cell, rival, proofs: this.count(proves), firstProof: this.find(proves) } : [];
    });
    return doubts.sort((a, b) => a.proofs - b.proofs)[0];
  }

  private count(test: (notations: Notation[]) => boolean): number {
    return [...this.groups.values()].reduce(
      (total, { notations, count }) => total + (test(notations) ? count : 0),
      0,
    );
  }

  private find(test: (notations: Notation[]) => boolean): Cell | undefined {
    return [...this.groups.values()].find(({ notations }) => test(notations))?.first;
  }
}
