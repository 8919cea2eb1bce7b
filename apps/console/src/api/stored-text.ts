/** A text that the browser keeps. Where storage is blocked, it lasts as long as the page. */
export class StoredText {
  private text: string | null = null;

  constructor(
    private readonly storage: 'localStorage' | 'sessionStorage',
    private readonly key: string,
  ) {
    this.attempt((storage) => (this.text = storage.getItem(key)));
  }

  get(): string | null {
    return this.text;
  }

  set(text: string | null): void {
    this.text = text;
    this.attempt((storage) =>
      text === null ? storage.removeItem(this.key) : storage.setItem(this.key, text),
    );
  }

  private attempt(access: (storage: Storage) => unknown): void {
    try {
      access(window[this.storage]);
    } catch {
      // The copy in memory serves.
    }
  }
}
