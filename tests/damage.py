"""Random damage to a file's bytes, for the property tests of every parser."""

from hypothesis import strategies as st

edits = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 12),
        st.binary(max_size=6) | st.text('0123456789-+.,;\t\n"e :[]{}&*', max_size=8).map(str.encode),
    ),
    min_size=1,
    max_size=4,
)


def damaged(content, changes, within=None):
    """With `within`, bytes are overwritten in that many first ones, so that the rest stays in place."""
    for place, removed, inserted in changes:
        start = int(place * (within or len(content)))
        content = content[:start] + inserted + content[start + (len(inserted) if within else removed) :]
    return content
