export const EXAMPLES: Record<string, [title: string, about: string, description?: string]> = {};
