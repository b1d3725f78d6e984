"""A campaign as one self-contained HTML page. It has no script, and loads nothing."""

from base64 import b64encode
from html import escape

from certify import InvalidInput
from insp.campaign.findings import Finding
from insp.campaign.summary import Summary, Tally
from insp.cases.features import GROUPS
from insp.evidence import printable
from insp.reports import picture, ratios
from insp.reports.findings import facts, history, shrinkage, unsaved_text
from insp.reports.sections import extent, sections, worst_ratio
from insp.reports.summary import cause, headline

_FILE_CHARACTERS = 20_000  # at the end of each file, so that a chatty log cannot swell the page
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #24292f; background: #fff;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; margin-bottom: 0 } h2 { font-size: 1.15rem; margin-top: 2rem }
.bad { color: #d1242f } .good { color: #0b8a6a } .note { color: #57606a; overflow-wrap: anywhere }
section { border-top: 1px solid #d0d7de; margin-top: 1.5rem } img { max-width: 100% }
pre { background: #f6f8fa; padding: .8rem; border-radius: 6px; overflow-x: auto; font-size: 13px }
.groups { display: grid; gap: 1rem 2rem; align-items: start;
          grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr)) }
caption { text-align: left; font-weight: 600 }
th { font-weight: 400; text-align: left; width: 8rem }
td:last-child { text-align: right; font-variant-numeric: tabular-nums } meter { width: 6rem }
"""


def _text(value: object) -> str:
    return escape("\n".join(map(printable, str(value).split("\n"))))


def write(summary: Summary) -> str:
    """Return the page: the result, each finding, the ratios, and what was covered."""
    plan = summary.plan
    tally = summary.tally
    parts = [
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>insp fuzz: {_text(plan.target.label)}</title><style>{_STYLE}</style></head><body>",
        f'<h1 class="{"good" if summary.is_clean else "bad"}">{_text(headline(summary))}</h1>',
        f'<p class="note">Solver <code>{_text(plan.target.label)}</code>, seed {plan.seed}, '
        f"{summary.seconds:.1f} s.</p>",
    ]
    if summary.error:
        parts.append(f'<p class="bad">{_text(cause(summary))}</p>')
    for finding in summary.findings.values():
        parts.append(_finding(finding, tally))
    parts += [f"<pre>{_text(unsaved_text(failure))}</pre>" for failure in summary.unsaved]
    if tally.ratios.by_size:
        svg = ratios.plot(tally.ratios, float(min(plan.target.ratio or 1, 10**301)))
        key = (
            "Dots are drawn cases. The red line is the worst of each size; dashes are the promise."
        )
        parts.append("<section><h2>Ratio against size</h2>")
        parts.append(_image(svg.encode(), "The ratios against the number of terminals"))
        parts.append(f'<p class="note">{key}</p><pre>{_text(worst_ratio(summary))}</pre></section>')
    parts.append("<section><h2>What was covered</h2>")
    if plan.exhaustive:
        parts.append(f"<p>Exhaustive: {_text(extent(summary))}.</p>")
    parts.append('<div class="groups">')
    for group, names in GROUPS.items():
        parts.append(f"<table><caption>{group.capitalize()}</caption>")
        parts += [
            f'<tr><th>{name}</th><td><meter max="{tally.cases}" value="{tally.coverage[name]}">'
            f"</meter></td><td>{tally.coverage[name]:,}</td></tr>"
            for name in names
        ]
        parts.append("</table>")
    parts += ["</div>", *(f"<pre>{_text(block)}</pre>" for block in sections(summary))]
    return "\n".join([*parts, "</section></body></html>\n"])


def _finding(finding: Finding, tally: Tally) -> str:
    story = [finding.text("report.txt").rstrip(), *facts(finding), *history(finding, tally)]
    text = "\n".join(story)
    parts = [
        f'<section><h2 class="bad">{_text(finding.folder.name)}</h2>',
        f'<p class="note">{shrinkage(finding)}. Saved in <code>{_text(finding.folder)}</code>.</p>',
        _picture(finding),
        f"<pre>{_text(text)}</pre>",
        f"<p>Replay it:</p><pre>{_text(finding.replay)}</pre>",
    ]
    for name in ("instance.json", "output.txt", "stderr.txt", "expected.json"):
        if content := finding.text(name)[-_FILE_CHARACTERS:].strip():
            parts.append(f"<details><summary>{name}</summary><pre>{_text(content)}</pre></details>")
    return "\n".join([*parts, "</section>"])


def _picture(finding: Finding) -> str:
    """Draw the finding as an image and not as inline SVG, so that nothing in it can act."""
    try:
        svg = picture.of_finding(finding, "svg")
    except InvalidInput as error:
        return f'<p class="note">No picture: {_text(error)}.</p>'
    return _image(svg, "The shrunk instance and the answer")


def _image(svg: bytes, description: str) -> str:
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{b64encode(svg).decode()}">'
