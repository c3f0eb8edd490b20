export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME === 'nodejs') {
    const { tesseron } = await import('@tesseron/server');
    await import('./service');
    tesseron.subscribe(({ claimCode }) => claimCode && console.log(`Claim code: ${claimCode}`));
    tesseron
      .connect(process.env.NEXT_PUBLIC_TESSERON_URL, { reconnect: true })
      .catch(console.error);
  }
}
