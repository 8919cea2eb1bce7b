export const addInit = (): void => undefined;
