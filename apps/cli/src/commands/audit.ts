export const addAudit = (): void => undefined;
