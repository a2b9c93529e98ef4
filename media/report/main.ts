// The script of a self-contained HTML report.
import type { Report } from '../../server/protocol/chart';
import { REPORT_ELEMENT_ID } from '../../server/protocol/report-page';
import '../base.css';
import { element } from '../dom';
import { showReport } from '../plot/report-view';
import { onThemeChange } from '../plot/theme';

const report = JSON.parse(document.getElementById(REPORT_ELEMENT_ID)!.textContent!) as Report;
const content = element('div');
document.body.classList.add('paper');
document.body.append(
  element(
    'main.page',
    {},
    element('h1', {}, report.title),
    report.subtitle && element('p.muted', {}, report.subtitle),
    ...(report.messages ?? []).map(({ severity, message }) => element(`p.message.${severity}`, {}, message)),
    content,
  ),
);
void showReport(content, report);
onThemeChange(() => void showReport(content, report));
