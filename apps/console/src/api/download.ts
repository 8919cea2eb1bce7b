import { request } from './request';

const KEPT_MS = 60_000;

/** A plain link could not send the token, so the file is fetched first and then saved. */
export async function download(path: string, fileName: string): Promise<void> {
  const bytes = await (await request(path)).arrayBuffer();
  // Typed as a page, it could be opened under our origin.
  const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}
