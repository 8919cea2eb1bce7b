export const addImport = (): void => undefined;
