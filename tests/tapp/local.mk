# Through the real library, so that its exported names are tested too.
check_tests += tests/tapp/objects tests/tapp/products
tapp_test_libraries = tests/libsupport.la libweft-tapp.la libweft.la $(CHECK_LIBS) -lm
tests_tapp_objects_LDADD = $(tapp_test_libraries)
tests_tapp_products_LDADD = $(tapp_test_libraries)
