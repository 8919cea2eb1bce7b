/** Throws unless the caller may still write. */
export type Fence = () => Promise<void>;

/** Where a lake's files are. Paths have slashes, and start below the lake's root. */
export interface FileStore {
  read(path: string): Promise<string | undefined>;
  holdsAnythingIn(folder: string): Promise<boolean>;
  /**
   * Puts a local file in place in one step, so that a reader finds the old one or the new. A writer
   * that froze after passing `fence` cannot replace what its successor has written.
   */
  put(path: string, localFile: string, fence: Fence): Promise<void>;
  remove(path: string): Promise<void>;
  /** Clears away whatever an earlier writer had under way. */
  takeOver(): Promise<void>;
  close(): void;
}
