# cython: cdivision=True
r"""
The inner loops of the Tietze transformations: multiply words, count letters, and shorten relators.

Words are strings in which the characters with the codes `2k` and `2k + 1` are the generator `k`
and its inverse. In this file a *letter* is such a code. So ``letter ^ 1`` is the inverse of a
letter, and ``letter >> 1`` is the number of its generator.

If a rotation of a relator, or of its inverse, is the product `uv`, then `u = v^{-1}` in the group.
This is a *rule* `u \to v^{-1}` when the right side is shorter, or is as long and earlier in the
alphabet. ``tietze.py`` collects the rules of short relators, and rewrites longer relators by them.

EXAMPLES:

Here ``c`` is the inverse of ``b``, and ``e`` is that of ``d``::

    sage: from sage_vahlen.words._rules import Rules
    sage: rules = Rules()
    sage: rules.add("bbb")
    sage: rules.shorten("dbbbb"), rules.shorten("dbbbbbbe")
    ('db', '')
"""

from libcpp.vector cimport vector

cdef extern from "Python.h":
    str PyUnicode_FromKindAndData(int kind, const void* buffer, Py_ssize_t size)

ctypedef vector[int] Letters

#: The size of the trie, about 150 MB. Past it no more rules are added, so relators stay longer.
cdef size_t MAX_NODES = 4000000


cdef struct Rule:
    # The position in ``Rules.letters`` of the last letter of the left side. The inverse of the
    # right side follows it there.
    int last
    # The lengths of the two sides. A left length of 0 stands for the absence of a rule.
    int left_length
    int right_length


cdef Letters to_letters(str text):
    cdef Letters letters
    cdef Py_UCS4 character
    letters.reserve(len(text))
    for character in text:
        letters.push_back(<int>character)
    return letters


cdef inline str to_string(Letters& letters):
    return PyUnicode_FromKindAndData(4, letters.data(), letters.size()) if letters.size() else ""


def join(parts):
    """Return the freely reduced product of some words, each of which must be freely reduced."""
    cdef Letters result
    cdef str part
    cdef Py_UCS4 character
    cdef bint is_cancelling
    for part in parts:
        # A part is reduced, so once one of its letters stays, all later ones do.
        is_cancelling = True
        for character in part:
            if is_cancelling:
                is_cancelling = not result.empty() and result.back() ^ 1 == <int>character
            if is_cancelling:
                result.pop_back()
            else:
                result.push_back(<int>character)
    return to_string(result)


def count_occurrences(relators):
    """
    Return how often each generator occurs in the relators, and which relator can be solved for it.

    The first is a list indexed by the number of a generator. The second is a dictionary, which has
    for a generator the first relator in which it occurs just once, if there is such a relator. An
    inverse counts as an occurrence.
    """
    cdef vector[int] in_all, in_this
    cdef vector[char] is_defined
    cdef Letters word
    cdef int letter
    cdef size_t generator
    defining = {}
    for relator in relators:
        word = to_letters(relator)
        for letter in word:
            generator = letter >> 1
            if generator >= in_all.size():
                in_all.resize(letter + 1, 0)
                in_this.resize(letter + 1, 0)
                is_defined.resize(letter + 1, 0)
            in_this[generator] += 1
        for letter in word:
            generator = letter >> 1
            if in_this[generator] == 1 and not is_defined[generator]:
                is_defined[generator] = True
                defining[generator] = relator
            in_all[generator] += in_this[generator]
            in_this[generator] = 0
    return in_all, defining


cdef inline long long edge_key(int node, int letter) noexcept:
    """Pack a node and a letter into one number. Every Unicode character fits into 21 bits."""
    return (<long long>node << 21) | letter


cdef class Rules:
    """
    The rules of the relators that have been added so far.

    The left sides are kept backwards in a *trie*: a tree with a letter on each edge, in which words
    that start alike share a path from the root, the node 0. A word is rewritten by pushing its
    letters onto a stack. After each letter, the trie is walked along the stack from the top down,
    which finds a left side that ends with that letter.
    """

    # The edges of the trie, in a hash table with open addressing. A slot has the key of an edge
    # and the child that the edge leads to. The root is no child, so the child 0 marks a free slot.
    cdef vector[long long] keys
    cdef vector[int] children
    # For each node, its rule. A rule sits at the first node that it shares with no other rule, so
    # the rest of its left side is not in the trie, and must be compared letter by letter.
    cdef vector[Rule] rule_at
    # Each relator written twice, then its inverse written twice: every rotation is a segment.
    cdef Letters letters

    def __init__(self):
        self.rule_at.push_back(Rule(0, 0, 0))
        self.rehash(1024)

    cdef size_t slot(self, long long key):
        """Return the slot that has this key, or else the free slot where the key belongs."""
        cdef size_t mask = self.keys.size() - 1
        # The large odd factor mixes the bits of the key. The table is never much over half full,
        # so the loop reaches a free slot.
        cdef size_t k = ((<unsigned long long>key * 0x9E3779B97F4A7C15ULL) >> 36) & mask
        while self.children[k] != 0 and self.keys[k] != key:
            k = (k + 1) & mask
        return k

    cdef void rehash(self, size_t size):
        """Move the edges to a table with ``size`` slots, which must be a power of 2."""
        cdef vector[long long] old_keys
        cdef vector[int] old_children
        cdef size_t old, new
        old_keys.swap(self.keys)
        old_children.swap(self.children)
        self.keys.resize(size, 0)
        self.children.resize(size, 0)
        for old in range(old_keys.size()):
            if old_children[old] != 0:
                new = self.slot(old_keys[old])
                self.keys[new] = old_keys[old]
                self.children[new] = old_children[old]

    cdef inline int child(self, int node, int letter):
        """Return the child of a node along a letter, or 0 if there is none."""
        return self.children[self.slot(edge_key(node, letter))]

    cdef void add_child(self, int node, int letter, Rule rule):
        """Give a node a new child, at which ``rule`` sits."""
        cdef long long key = edge_key(node, letter)
        if 2 * self.rule_at.size() > self.keys.size():
            self.rehash(2 * self.keys.size())
        cdef size_t k = self.slot(key)
        self.keys[k] = key
        self.children[k] = self.rule_at.size()
        self.rule_at.push_back(rule)

    def add(self, str relator):
        """Add one rule for each rotation of a cyclically reduced relator and of its inverse."""
        cdef Letters word = to_letters(relator)
        cdef int size = word.size()
        cdef int start = self.letters.size()
        cdef int k
        if self.rule_at.size() > MAX_NODES:
            return
        for k in range(2 * size):
            self.letters.push_back(word[k % size])
        for k in range(2 * size):
            self.letters.push_back(word[size - 1 - k % size] ^ 1)
        for k in range(size):
            self.insert(self.rule_of(start + k, size))
            self.insert(self.rule_of(start + 2 * size + k, size))

    cdef Rule rule_of(self, int start, int size):
        """
        Return the rule for the rotated relator ``letters[start:start + size]``.

        Its left side is the shortest beginning of that word that makes a rule.
        """
        cdef int length = size // 2 + 1
        cdef int k, left, right
        # Exactly half of the relator is enough, if the inverse of the other half is earlier.
        if size % 2 == 0:
            for k in range(size // 2):
                left = self.letters[start + k]
                right = self.letters[start + size - 1 - k] ^ 1
                if left != right:
                    length -= right < left
                    break
        return Rule(start + length - 1, length, size - length)

    cdef void insert(self, Rule rule):
        """Put a rule into the trie, unless its left side ends with that of a known rule."""
        cdef int node = 0
        # The number of letters of the left side, counted from its end, that lead to ``node``.
        cdef int matched = 0
        cdef int letter, child
        cdef Rule other
        while True:
            other = self.rule_at[node]
            if other.left_length:
                if other.left_length == matched:
                    return
                # The other rule has to share this node now, so it moves one node down.
                self.rule_at[node].left_length = 0
                self.add_child(node, self.letters[other.last - matched], other)
            if matched == rule.left_length:
                self.rule_at[node] = rule
                return
            letter = self.letters[rule.last - matched]
            child = self.child(node, letter)
            if child == 0:
                self.add_child(node, letter, rule)
                return
            node = child
            matched += 1

    cdef void rewrite(self, Letters& unread, Letters& done):
        """
        Apply free cancellations and rules to a word until none applies.

        The word is given backwards in the stack ``unread``, and the result is pushed onto ``done``.
        """
        cdef int node, matched, top, k
        cdef Rule rule
        while not unread.empty():
            if not done.empty() and done.back() == unread.back() ^ 1:
                done.pop_back()
                unread.pop_back()
                continue
            top = done.size()
            done.push_back(unread.back())
            unread.pop_back()

            # The trie leads to the only rule whose left side can end here.
            node = self.child(0, done[top])
            matched = 1
            while node != 0 and matched <= top and not self.rule_at[node].left_length:
                node = self.child(node, done[top - matched])
                matched += 1
            rule = self.rule_at[node]
            if not 0 < rule.left_length <= top + 1:
                continue

            # If the rest of the left side agrees too, the right side is read in its place.
            while (
                matched < rule.left_length
                and done[top - matched] == self.letters[rule.last - matched]
            ):
                matched += 1
            if matched == rule.left_length:
                done.resize(top + 1 - matched)
                for k in range(rule.right_length):
                    unread.push_back(self.letters[rule.last + 1 + k] ^ 1)

    def shorten(self, str relator):
        """
        Return a cyclically reduced word, no longer than ``relator``, that can replace it.

        The two are conjugate in the group that the added relators define.

        A left side may run across the end of the word. So the word is rotated by half its length
        before each pass, and the passes stop when two in a row have not shortened it.
        """
        cdef Letters word = to_letters(relator)
        cdef Letters unread, done
        cdef int size, first, last, k
        cdef int idle_passes = 0
        while not word.empty() and idle_passes < 2:
            size = word.size()
            for k in range(size):
                unread.push_back(word[(size // 2 + size - 1 - k) % size])
            done.clear()
            self.rewrite(unread, done)
            # Cancel the two ends of the result against each other.
            first, last = 0, <int>done.size() - 1
            while first < last and done[first] == done[last] ^ 1:
                first += 1
                last -= 1
            word.clear()
            for k in range(first, last + 1):
                word.push_back(done[k])
            idle_passes = 0 if <int>word.size() < size else idle_passes + 1
        return to_string(word)
