import unittest

from survey import report, walks


class Survey(unittest.TestCase):
    def test_the_longest_walk(self):
        self.assertEqual(walks.longest(), "ridge")

    def test_the_page_has_units(self):
        self.assertIn("<li>harbour: 800 m</li><li>ridge: 12.5 km</li>", report.page())
