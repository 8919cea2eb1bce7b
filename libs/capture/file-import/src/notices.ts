const SHOWN_OF_A_KIND = 10;

const KINDS = {
  file: 'files or columns',
  notation: 'how dates and numbers were read',
  fraction: 'fractions of a minor unit',
  when: 'files that "when" leaves out',
  clash: 'keys that come twice',
};

export interface Notice {
  kind: keyof typeof KINDS;
  text: string;
}

/** Keeps the first few of each kind, so that many of one cannot crowd out another. */
export class Notices {
  private readonly byKind = new Map<Notice['kind'], { shown: string[]; more: number }>();

  add({ kind, text }: Notice): void {
    const kept = this.byKind.get(kind) ?? { shown: [], more: 0 };
    this.byKind.set(kind, kept);
    if (kept.shown.length < SHOWN_OF_A_KIND) kept.shown.push(text);
    else kept.more++;
  }

  get lines(): string[] {
    return [...this.byKind].flatMap(([kind, { shown, more }]) =>
      more > 0 ? [...shown, `And ${more.toLocaleString('en')} more about ${KINDS[kind]}`] : shown,
    );
  }
}
