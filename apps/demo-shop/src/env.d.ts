interface ImportMeta {
  /** Set in vite.config.ts. */
  readonly env: { readonly GATEWAY_URL: string };
}
