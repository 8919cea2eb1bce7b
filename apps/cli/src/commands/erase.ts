export const addErase = (): void => undefined;
