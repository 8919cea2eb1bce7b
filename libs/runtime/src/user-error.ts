/** A mistake that the user can mend. It is shown without a stack trace, and never retried. */
export class UserError extends Error {
  override name = 'UserError';

  constructor(cause: string, wayOut?: string) {
    super(wayOut === undefined ? cause : `${cause}\n${wayOut}`);
  }
}
