export const SHARED_SETTINGS: Record<string, string> = {};
export const NODES: Record<string, [summary: string, settings?: Record<string, string>]> = {};
