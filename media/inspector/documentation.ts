import type { Documentation } from '../../server/protocol/lsp';
import { element } from '../dom';

export function scrollToAnchor(anchor: string): void {
  (document.getElementById(anchor) ?? document.getElementsByName(anchor)[0])?.scrollIntoView();
}

export function documentationView({ html }: Documentation, follow: (href: string) => void): HTMLElement {
  const onclick = (event: MouseEvent): void => {
    const href = (event.target as Element).closest('a')?.getAttribute('href');
    if (!href) return;
    event.preventDefault();
    // VS Code would open the link a second time.
    event.stopPropagation();
    if (href.startsWith('#')) scrollToAnchor(href.slice(1));
    else follow(href);
  };
  const article = element('article.page.documentation', { onclick });
  // The server has sanitized it, and the page's policy runs no script that it might still hold.
  article.innerHTML = html;
  return article;
}
