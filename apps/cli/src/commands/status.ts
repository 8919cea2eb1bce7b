export const addStatus = (): void => undefined;
