<ul class="menu">
  <li><a href='/tea'>Tea &amp; cake</a></li>
  <li hidden>Coffee<br/></li>
</ul>
