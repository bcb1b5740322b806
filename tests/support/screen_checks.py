"""Scripts for `page.evaluate`. Each lists the elements that have one fault of layout."""

SPILLS = """() => [...document.querySelectorAll(
    '.dsd :is(button, select, input, .dsd-chart, .dsd-equation, .dsd-kkt, .widget-html-content, .widget-label)')]
    .filter(e => e.offsetWidth && !e.closest('.dsd-scroll, .dsd-tiles'))
    .filter(e => e.getBoundingClientRect().right > innerWidth
        || (!e.matches('.dsd-chart, select') && e.scrollWidth > e.clientWidth + 1))
    .map(e => e.outerHTML.slice(0, 200))"""
SMALL_TARGETS = """() => [...document.querySelectorAll('.dsd :is(button, select, [role=slider], .dsd-switch)')]
    .filter(e => e.offsetWidth && !e.closest('.dsd-on-hover') && Math.min(e.offsetWidth, e.offsetHeight) < 40)
    .map(e => e.outerHTML.slice(0, 200))"""
SMALL_TERMS = """() => [...document.querySelectorAll('.dsd :is(abbr, summary)')]
    .filter(e => e.offsetWidth && Math.min(e.offsetWidth, e.offsetHeight) < 40).map(e => e.textContent)"""
CUT_SHORT = """() => [...document.querySelectorAll('.dsd :not(select, input)')]
    .filter(e => e.checkVisibility() && (e.matches('text') ? e.textContent.endsWith('…')
        : getComputedStyle(e).textOverflow === 'ellipsis' && e.scrollWidth > e.clientWidth + 1))
    .map(e => e.textContent)"""
SCROLLED = """() => [document.scrollingElement, ...document.querySelectorAll('body *')]
    .filter(e => e === document.scrollingElement || /auto|scroll/.test(getComputedStyle(e).overflowY))
    .filter(e => e.scrollHeight > e.clientHeight + 1).map(e => e.className || e.tagName)"""
