import {
  type EffectScope,
  effectScope,
  getCurrentInstance,
  onActivated,
  onDeactivated,
  onMounted,
  onScopeDispose,
} from 'vue';

/**
 * Runs `setUp` in a scope that lasts while the component is on the page, which `<KeepAlive>` can
 * make happen many times. In a store or other scope it starts at once. On a server it never runs.
 */
export function whileActive(setUp: () => void): void {
  let scope: EffectScope | undefined;
  const start = (): void => {
    if (scope) return;
    scope = effectScope(true);
    scope.run(setUp);
  };
  const stop = (): void => {
    scope?.stop();
    scope = undefined;
  };

  onScopeDispose(stop, true);
  if (getCurrentInstance()) {
    onMounted(start);
    onActivated(start);
    onDeactivated(stop);
  } else if (typeof document !== 'undefined') {
    start();
  }
}
