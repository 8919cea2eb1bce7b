/** A mistake that the user can fix. It is shown without a stack trace, and never retried. */
export class UserError extends Error {
  override name = 'UserError';

  constructor(cause: string, advice?: string) {
    super(advice === undefined ? cause : `${cause}\n${advice}`);
  }
}
