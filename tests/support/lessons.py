"""Reading and answering a lesson's card in the kernel alone."""


def card(lesson):
    return {name: value for name, value in lesson._card.get_state().items() if not name.startswith("_")}


def on_card(lesson, **message):
    lesson._card._handle_custom_msg({"step": card(lesson)["index"], **message}, [])


def view_of(lesson):
    return lesson._view_box.children[-1]


def responses(lesson):
    return [(each["mark"], each["text"]) for each in card(lesson)["responses"]]
