export const addPreview = (): void => undefined;
