import type { ComponentProps, MouseEvent, ReactElement } from 'react';
import { navigate } from '../router.js';

export function Link(props: ComponentProps<'a'> & { href: string }): ReactElement {
  function follow(event: MouseEvent): void {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(props.href);
  }
  return <a {...props} href={props.href} onClick={follow} />;
}
